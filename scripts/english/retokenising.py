"""Sentences as a simpler tokeniser would split them, so that the model can read users' own tokens.

Such a tokeniser, like NLTK's `wordpunct_tokenize`, parts letters from marks, and keeps a run of marks together.
"""

import re
from collections.abc import Iterator, Sequence
from pathlib import Path

import parserstats as ps
from conversion.privacy import is_private
from conversion.trees import is_text_chosen
from parserstats._inputs.reader import Reader, Reading

SHARE = 0.15  # of the sentences that it would split otherwise

_TOKEN = re.compile(r"(?i)\w+?(?=n['’]t\b)|n['’]t\b|(?<=\w)['’](?:s|m|d|re|ve|ll)\b|\w+|[^\w\s]+")


def simple_tokens(text: str) -> list[str]:
    """Clitics are still split off, as they are in the Penn Treebank."""
    return _TOKEN.findall(text)


def retokenised(texts: Sequence[Path]) -> Iterator[list[str]]:
    """Some of the sentences whose tokens differ. None has a private word, since its pieces would not be recognised."""
    for sentence in Reader(ps.english_model()).files(texts, Reading("paragraphs")):
        if is_text_chosen(sentence.text, "tokens", SHARE) and not any(map(is_private, sentence.words)):
            tokens, usual = simple_tokens(sentence.text), [sentence.written(*each) for each in sentence.offsets()]
            if tokens != list(filter(None, usual)):
                yield tokens
