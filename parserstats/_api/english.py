"""The English model that is shipped in the package."""

from .._model.bundled import ENGLISH_MODEL
from .model import Model, load


def english_model() -> Model:
    """The bundled English model, which serves when no model is given.

    Its trees and tokens follow the conventions of the Penn Treebank II. It is mapped from the package's own file, so
    it needs no training and no network. `info()["credit"]` names the corpora that it was trained on.
    """
    return load(ENGLISH_MODEL)
