"""From a teacher's tree to one that is fit to learn from. The teacher has already learned the conventions."""

from parserstats.preprocess import Node

from . import function_tags, informal, other_phrases
from .privacy import is_personal, replace_private_words
from .sentences import is_usable, relabel_root
from .trees import EMPTY, has_function, kinds, leaf, on, phrases, transform_each

_CLAUSE_PARTS = frozenset(["NP", "S", "SBAR"])  # what may be a subject, or a clause that has one


@on("S")
def add_empty_subject(phrase: Node) -> None:
    """The teacher gives no empty elements, and the model needs these to tell which clauses have no subject."""
    if not any(has_function(child, "SBJ") for child in phrase.children):
        is_small_clause = any(has_function(child, "PRD") for child in phrase.children)
        labels = kinds(phrase)
        if is_small_clause or ("VP" in labels and not _CLAUSE_PARTS.intersection(_arguments(phrase))):
            phrase.children.insert(0, Node("NP-SBJ", [leaf(EMPTY, "*")]))


PHRASE_TRANSFORMS = [
    other_phrases.invert_speech_verbs,
    other_phrases.remove_repeated_labels,
    *function_tags.TRANSFORMS,
    add_empty_subject,
]


def tidied(tree: Node) -> Node | None:
    """The tree, which is changed in place; None if it is to be left out."""
    replace_private_words(tree)
    if not is_usable(tree) or is_personal(tree):
        return None
    transform_each(phrases(tree)[:-1], PHRASE_TRANSFORMS)
    relabel_root(tree)
    informal.as_people_type(tree)
    return tree


def _arguments(clause: Node) -> list[str]:
    """The whole labels of what comes before a clause's VP. An adverbial has a function tag, and so is told apart."""
    return [child.label for child in clause.children[: kinds(clause).index("VP")]]
