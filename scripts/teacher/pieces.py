"""From a treebank's tokens to the pieces of a pretrained encoder, which learned from text as people write it."""

import re
from bisect import bisect_right
from collections.abc import Sequence
from typing import NamedTuple

from transformers import PreTrainedTokenizerBase

from parserstats.preprocess._trees.escapes import unescaped

_QUOTES = {"``": '"', "''": '"', "`": "'"}
_NO_SPACE_BEFORE = re.compile(r"(?i)[.,;:?!%)\]}]+|''?|n't|'(?:s|m|d|re|ve|ll)")
_NO_SPACE_AFTER = re.compile(r"[(\[{$]|``?")


class Pieces(NamedTuple):
    ids: list[int]  # with the encoder's own marks at both ends
    firsts: list[int]  # for each token, the place of the piece that has its first character
    lasts: list[int]


def pieces_of(words: Sequence[str], tokenizer: PreTrainedTokenizerBase) -> Pieces:
    """Two tokens may share a piece, as "did" and "n't" share "didn". Two marks may not, or they would look alike."""
    text, ranges = "", []
    for place, word in enumerate(words):
        if place and not _are_written_together(unescaped(words[place - 1]), unescaped(word)):
            text += " "
        start, text = len(text), text + _QUOTES.get(word, unescaped(word))
        ranges.append((start, len(text)))
    encoded = tokenizer(text, return_offsets_mapping=True, split_special_tokens=True, verbose=False)
    ends = [end for _, end in encoded["offset_mapping"][1:-1]]

    def piece_at(character: int) -> int:
        return 1 + bisect_right(ends, character)

    return Pieces(encoded["input_ids"], [piece_at(a) for a, _ in ranges], [piece_at(b - 1) for _, b in ranges])


def _are_written_together(first: str, second: str) -> bool:
    are_marks = not any(character.isalnum() for character in first + second)
    return not are_marks and bool(_NO_SPACE_BEFORE.fullmatch(second) or _NO_SPACE_AFTER.fullmatch(first))
