"""A Collins-style lexicalised parser, its probability backend, and compact count stores.

Each name is imported at its first use, so that nothing pays for nltk unless it needs it.
"""

import gc
import importlib
import os
import sys

from . import pickles

TYPE_CHECKING = False  # importing `typing` would slow every start
if TYPE_CHECKING:
    from . import preprocess as preprocess
    from ._api.collins import export_collins as export_collins
    from ._api.collins import import_collins as import_collins
    from ._api.english import english_model as english_model
    from ._api.grammar import Grammar as Grammar
    from ._api.lattice import Lattice as Lattice
    from ._api.model import Model as Model
    from ._api.model import load as load
    from ._api.parse_tree import ParseTree as ParseTree
    from ._api.parser import Parser as Parser
    from ._api.parser import Tagger as Tagger
    from ._api.pattern import Pattern as Pattern
    from ._api.pruning import prune as prune
    from ._api.sample import sample_model as sample_model
    from ._api.training import merge as merge
    from ._api.training import train as train
    from ._api.tree_explanation import TreeExplanation as TreeExplanation
    from ._evaluation.bootstrap import Difference as Difference
    from ._evaluation.evaluation import Evaluation as Evaluation
    from ._evaluation.report import evaluate as evaluate
    from ._explaining.explanation import Explanation as Explanation
    from ._schema.distribution import SchemaError as SchemaError
    from ._schema.events import STOP as STOP
    from ._schema.events import Dependency as Dependency
    from ._schema.events import Emission as Emission
    from ._schema.events import Gap as Gap
    from ._schema.events import Prior as Prior
    from ._schema.events import Spelling as Spelling
    from ._schema.events import Subcat as Subcat
    from ._schema.events import Transition as Transition
    from ._schema.events import Unary as Unary
    from ._schema.schema import Schema as Schema
    from ._storage.container import FormatError as FormatError
    from ._storage.ngrams.index import NgramIndex as NgramIndex
    from ._storage.tuples.dictionary import TupleDict as TupleDict
    from .preprocess import InputError as InputError
    from .preprocess import Rules as Rules
    from .preprocess import head_position as head_position

__version__ = "0.2.0"

_EXPORTS = {
    "._api.collins": "export_collins import_collins",
    "._api.english": "english_model",
    "._explaining.explanation": "Explanation",
    "._api.grammar": "Grammar",
    "._api.lattice": "Lattice",
    "._api.model": "Model load",
    "._api.parser": "Parser Tagger",
    "._api.pattern": "Pattern",
    "._api.pruning": "prune",
    "._api.sample": "sample_model",
    "._api.training": "merge train",
    "._api.tree_explanation": "TreeExplanation",
    "._evaluation.bootstrap": "Difference",
    "._evaluation.evaluation": "Evaluation",
    "._evaluation.report": "evaluate",
    "._schema.distribution": "SchemaError",
    "._schema.events": "STOP Dependency Emission Gap Prior Spelling Subcat Transition Unary",
    "._schema.schema": "Schema",
    "._api.parse_tree": "ParseTree",
    "._storage.container": "FormatError",
    "._storage.tuples.dictionary": "TupleDict",
    "._storage.ngrams.index": "NgramIndex",
    ".preprocess": "InputError Rules head_position",
}
_HOMES = {name: module for module, names in _EXPORTS.items() for name in names.split()}


def get_include() -> str:
    """The folder to add to Cython's include_path for `from parserstats.backend cimport Scorer`."""
    return os.path.dirname(os.path.dirname(os.path.abspath(__file__)))


def _is_built() -> bool:
    from importlib.util import find_spec

    return find_spec(f"{__name__}.preprocess") is not None


def _imported(module: str) -> object:
    """Importing NLTK and NumPy makes many objects that all stay, and looking for garbage among them is slow."""
    was_collecting = gc.isenabled()
    gc.disable()
    try:
        return importlib.import_module(module, __name__)
    finally:
        if was_collecting:
            gc.enable()


if not TYPE_CHECKING:
    sys.meta_path.insert(0, pickles._ReleasedModules())
    __all__ = sorted([*_HOMES, "get_include"])

    def __getattr__(name: str) -> object:
        if name not in _HOMES and name != "preprocess":
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        if not _is_built():
            raise ImportError("this is parserstats's source folder, which is not built; run from another folder")
        if name == "preprocess":
            return importlib.import_module(".preprocess", __name__)
        value = globals()[name] = getattr(_imported(_HOMES[name]), name)
        pickles._give_stable_names(_HOMES)
        return value

    def __dir__() -> list[str]:
        return [*__all__, "__version__", "preprocess"]
