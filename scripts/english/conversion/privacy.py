"""Invented stand-ins for e-mail addresses, URLs, user names and telephone numbers.

The stand-ins use the names that RFC 2606 reserves, and the numbers 555-0100 to 555-0199, which are kept for fiction.
"""

import re
import zlib
from itertools import groupby

from parserstats.preprocess import Node

from .trees import PUNCTUATION, tokens

VARIANTS = 40  # of each stand-in, so that they stay rare words, as the real ones are
PHONE_DIGITS = 7  # the fewest that a telephone number has

_DOMAINS = "com|org|net|edu|gov|mil|int|info|biz|tv|fm|ly|me|io|co|us|uk|de|fr|nl|ca|au|jp|ch|ru|cn|hk|html?|php|aspx?"
# What each kind looks like, and its stand-in. The first that matches counts.
_KINDS = [
    (re.compile(r"\w@\w"), "name{}@example.com"),
    (re.compile(r"(?i)://|^(https?|ftp|mailto):"), "https://example.org/{}"),
    (re.compile(r"^/.+/|/\w+(-\w+){3}"), "https://example.org/{}"),  # a path that has lost its host
    (re.compile(rf"(?i)^www\.|\w\w\.({_DOMAINS})\b|^\d+(\.\d+){{3}}"), "www{}.example.net"),
    (re.compile(r"@\w|_[^\W_]|[^\W_]_"), "@example{}"),
    (re.compile(r"[^\W\d]{4}\d+$|^(?!Ma?c[A-Z][a-z]+$)[A-Za-z]*[a-z][A-Z][A-Za-z]*[a-z][A-Za-z]*$"), "Example{}"),
    (re.compile(r"\d{3}\D{0,5}\d{4}|\d{3}[-.]\d{3}[-.]|^1-8\d\d-|^\+\d\d"), "555-01{:02}"),
]
_YEARS = re.compile(r"(1[5-9]|20)\d\d[-/–](1[5-9]|20)\d\d")
_DIGIT_GROUP = re.compile(r"\+?\d[\d-]*|-LRB-|-RRB-")
_BYLINE = re.compile(r"(?i)^(posted by|(from|to|cc|by) \S+( \S+)?$|(id|prequels|sequels) \S+$)|\dT\d\d:\d\d")


def replace_private_words(tree: Node) -> None:
    """MASC's tag ADD marks most addresses and user names; the rest are known by their look."""
    for token in tokens(tree):
        word = str(token.word)
        form = _form_for(word)
        if not form and token.label == "ADD" and word != "url" and word[-1].isalnum():
            form = "#topic{}" if word.startswith("#") else "@example{}"
        if form:
            token.word = form.format(zlib.crc32(word.encode()) % VARIANTS)


def is_private(word: str) -> bool:
    """Whether a word looks like an address, a user name or a telephone number."""
    return _form_for(word) is not None


def is_personal(tree: Node) -> bool:
    """Whether a sentence is a byline, a signature or a time stamp, or has a telephone number in several tokens."""
    sentence = [token for token in tokens(tree) if token.label not in PUNCTUATION]
    words = [str(token.word) for token in sentence]
    is_name = all(token.label in ("NNP", "CD") for token in sentence) or [token.label for token in sentence] == ["NN"]
    return is_name or bool(_BYLINE.search(" ".join(words))) or _has_spaced_phone_number(words)


def _has_spaced_phone_number(words: list[str]) -> bool:
    """Whether groups of digits in a row could be one number, as in `+44 20 7946 0000`."""
    runs = [list(run) for is_group, run in groupby(words, lambda word: bool(_DIGIT_GROUP.fullmatch(word))) if is_group]
    return any(len(run) > 1 and sum(map(str.isdigit, "".join(run))) >= PHONE_DIGITS for run in runs)


def _form_for(word: str) -> str | None:
    if (word.isalpha() and (word.islower() or word.istitle())) or _YEARS.fullmatch(word):
        return None
    return next((form for pattern, form in _KINDS if pattern.search(word)), None)
