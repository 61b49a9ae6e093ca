"""Reading treebanks, Collins's tree transforms and their inverse, head rules and events."""

from ._errors import InputError
from ._tree import Node

__all__ = ["InputError", "Node"]
