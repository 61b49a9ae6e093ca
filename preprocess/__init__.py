"""Reading treebanks, Collins's tree transforms and their inverse, head rules and events."""

from ._errors import InputError
from ._heads import head_position
from ._rules import Rules
from ._tree import Node
from ._treebank import read_tree, read_treebank

__all__ = ["InputError", "Node", "Rules", "head_position", "read_tree", "read_treebank"]
