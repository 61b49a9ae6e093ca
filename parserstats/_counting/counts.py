"""What training counts, in a form that adds up across shards of a treebank."""

from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Self

from .._schema.distribution import counted_columns
from .._schema.fields import source_of
from .._schema.schema import Schema
from ..preprocess import InputError, Rules
from ..preprocess._events.records import Records
from ..preprocess._head_rules.rules import Conventions
from .boundaries import BOUNDARY_COLUMNS, COMMA_COLUMNS, boundary_occurrences
from .count_table import CountTable
from .examples import Examples
from .occurrences import RecordColumns, all_occurrences
from .symbols import SymbolTable, renumbered

# The tables that belong to no distribution: the lexicon, the combinations that the parser may try, and where
# phrases begin, end and have commas.
GRAMMAR_TABLES = {
    "lexicon": ("word", "tag", "in_tree", "first"),
    "head_rules": ("head", "parent"),
    "frame_rules": ("head", "parent", "side", "frame"),
    "modifier_rules": ("head", "parent", "side", "modifier"),
    "boundaries": BOUNDARY_COLUMNS,
    "joins": BOUNDARY_COLUMNS,
    "commas": COMMA_COLUMNS,
}


@dataclass(frozen=True)
class Counts:
    """A table for each distribution, at its most specific level and with rare words as themselves."""

    schema: Schema
    rules: Rules
    symbols: SymbolTable
    tables: dict[str, CountTable]  # by name, the GRAMMAR_TABLES too; spelling has none, as it follows from the lexicon
    trees: int
    examples: Examples | None = None  # the sentences themselves, if a first pass is to learn from them

    @classmethod
    def of(cls, records: Records, schema: Schema, rules: Rules) -> Self:
        """Count the events of some trees."""
        symbols = SymbolTable.union([records])
        ids, rows, tables = symbols.renumbering(records), RecordColumns(records), {}
        for name, events in (all_occurrences(rows) | boundary_occurrences(rows, Conventions(rules))).items():
            fields = GRAMMAR_TABLES.get(name) or counted_columns(schema.distributions[name])
            columns = renumbered({field: events[source_of(field)] for field in fields}, ids)
            tables[name] = CountTable.of({field: symbols.viewed(field, columns[field]) for field in fields})
        examples = Examples.of(rows).renumbered(ids) if schema.first_pass else None
        return cls(schema, rules, symbols, tables, records.trees, examples)

    @classmethod
    def sum(cls, parts: Sequence[Self], jobs: int = 1) -> Self:
        """The counts of all the parts' trees together, added up on `jobs` threads."""
        first = parts[0]
        if len(parts) == 1:
            return first
        for part in parts:
            _check_alike(first, part)
        symbols = SymbolTable.union([part.symbols for part in parts])
        renumberings = [symbols.renumbering(part.symbols) for part in parts]

        def summed(name: str) -> CountTable:
            tables = zip((part.tables[name] for part in parts), renumberings, strict=True)
            return CountTable.sum([CountTable(renumbered(table.columns, ids), table.counts) for table, ids in tables])

        largest_first = sorted(first.tables, key=lambda name: -len(first.tables[name]))  # so the threads end together
        with ThreadPoolExecutor(jobs) as pool:  # NumPy works without the GIL
            sums = {name: pool.submit(summed, name) for name in largest_first}
        tables = {name: sums[name].result() for name in first.tables}
        examples = [
            part.examples.renumbered(ids) for part, ids in zip(parts, renumberings, strict=True) if part.examples
        ]
        all_examples = Examples.concatenate(examples) if len(examples) == len(parts) else None
        return cls(first.schema, first.rules, symbols, tables, sum(part.trees for part in parts), all_examples)

    def with_tables(self, tables: Mapping[str, CountTable]) -> Self:
        """A copy with some of its tables replaced."""
        return replace(self, tables={**self.tables, **tables})

    def without(self, *fields: str) -> Self:
        """The counts that training would have made had no distribution conditioned on these fields."""
        schema = self.schema.without(*fields)
        tables = {
            name: table if name in GRAMMAR_TABLES else table.only(counted_columns(schema.distributions[name]))
            for name, table in self.tables.items()
        }
        return replace(self, schema=schema, tables=tables)


def _check_alike(one: Counts, other: Counts) -> None:
    if one.rules.text != other.rules.text:
        raise InputError("models with different head rules cannot be merged; train them with the same rules")
    for setting in ("complements", "gaps", "chain_tags", "rare_below", "distributions"):
        if getattr(one.schema, setting) != getattr(other.schema, setting):
            schemas = f"the schemas {one.schema.name} and {other.schema.name}"
            if one.schema.name == other.schema.name:
                schemas = f"two versions of the schema {one.schema.name}, as other releases or options give,"
            raise InputError(
                f"models of {schemas} cannot be merged, because they differ in {setting}; "
                "train them with the same schema"
            )
