"""From a tree of MASC or CRAFT to sentences in the conventions of the Penn Treebank II."""

from parserstats.preprocess import Node

from . import brackets, function_tags, hyphens, informal, markup, noun_phrases, other_phrases, punctuation, tags
from .privacy import is_personal, replace_private_words
from .sentences import has_penn_tags, is_usable, relabel_root, split_sentences
from .trees import phrases, transform_each

# Each is given the whole tree, in this order.
TREE_TRANSFORMS = [
    markup.remove_markup,
    markup.remove_empty_elements,
    markup.remove_later_function_tags,
    markup.respell,
    markup.remove_repairs,
    markup.remove_references,
    markup.remove_headings,
    punctuation.tag_punctuation,
    punctuation.direct_quotes,
    punctuation.raise_punctuation,
    brackets.enclose_brackets,
    hyphens.join_hyphens,
    replace_private_words,
    tags.replace_later_tags,
    tags.retag_words,
]

# Then each phrase, from the lowest up, is given to these in turn.
PHRASE_TRANSFORMS = [
    tags.retag_particles,
    tags.retag_set_phrases,
    other_phrases.enclose_dashes,
    noun_phrases.unfold_partitives,
    noun_phrases.flatten_amounts,
    noun_phrases.group_large_numbers,
    noun_phrases.relabel_measures,
    noun_phrases.flatten_nominals,
    noun_phrases.flatten_headless,
    noun_phrases.flatten_titles,
    noun_phrases.flatten_noun_complements,
    noun_phrases.set_off_asides,
    noun_phrases.flatten_postmodifiers,
    other_phrases.flatten_complements,
    other_phrases.flatten_adverbs,
    other_phrases.flatten_conjunctions,
    other_phrases.uninvert_make_sure,
    other_phrases.invert_speech_verbs,
    other_phrases.relabel_in_order_to,
    other_phrases.relabel_adverbs_as_objects,
    other_phrases.relabel_now,
    other_phrases.raise_so,
    other_phrases.flatten_depictives,
    other_phrases.relabel_joined_clauses,
    other_phrases.remove_repeated_labels,
    *function_tags.TRANSFORMS,
]

# Last, each sentence that is kept is given to these.
SENTENCE_TRANSFORMS = [relabel_root, informal.as_people_type]


def convert(tree: Node) -> list[Node]:
    """The usable sentences of a tree, which is changed in place."""
    for transform in TREE_TRANSFORMS:
        transform(tree)
    if not has_penn_tags(tree):
        return []
    transform_each(phrases(tree), PHRASE_TRANSFORMS)
    sentences = [sentence for sentence in split_sentences(tree) if is_usable(sentence) and not is_personal(sentence)]
    for sentence in sentences:
        for transform in SENTENCE_TRANSFORMS:
            transform(sentence)
    return sentences
