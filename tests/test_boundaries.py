"""The counts of where phrases' children meet, and of the commas between them."""

from collections import Counter

import pytest

import parserstats as ps
from parserstats._model.mapped import store_of
from parserstats.preprocess import read_tree


def counted(name, *texts):
    """A table of a model of some trees, with names in place of ids."""
    store = store_of(ps.train(map(read_tree, texts), "collins1"))
    table, labels = store.grammar_table(name), ["", *store.symbols.labels]
    names = {"side": ("left", "right"), "punctuated": ("breaks", "keeps")}
    columns = [[names.get(field, labels)[value] for value in column] for field, column in table.columns.items()]
    return Counter(dict(zip(map(" ".join, zip(*columns, strict=True)), table.counts.tolist(), strict=True)))


def test_a_join_is_counted_at_the_edge_of_what_the_modifier_is_added_to():
    tree = "(S (ADVP (RB Then)) (, ,) (NP (DT the) (NN owl)) (VP (VBD left) (, ,) (ADVP (RB slowly))) (. .))"
    assert counted("joins", tree) == Counter(["left , DT S", "left DT NN NPB", "left NN VBD S", "right VBD , VP"])


LIST = "(ADJP (JJ big) (, ,) (JJ old))"


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        (f"(VP (VB be) {LIST} (. .))", ["ADJP right keeps"]),
        (f"(VP (VB be) {LIST} (RB now))", ["ADJP right breaks"]),
        (f"(VP (VB be) {LIST} ('' '') (, ,) (RB now))", ["ADJP right keeps", "VP right keeps"]),
        (f"(VP (VB be) (PRN (-LRB- -LRB-) {LIST} (-RRB- -RRB-)) (RB now))", []),
        (f"(VP (PRN (-LRB- -LRB-) {LIST} (-RRB- -RRB-)) (VB be))", []),
        (f"(VP (LST (LS 1) (-RRB- -RRB-)) (VB be) {LIST} (RB now))", ["ADJP right breaks"]),
    ],
)
def test_a_comma_counts_unless_it_is_in_brackets(tree, expected):
    unclosed = "(VP (VB go) (-LRB- -LRB-))"  # which must not reach into the next sentence
    assert counted("commas", unclosed, tree, unclosed, tree) == Counter(expected * 2)
