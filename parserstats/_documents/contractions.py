"""Contractions that are typed without their apostrophes, such as "didnt". Some are other words or names too."""

from collections.abc import Callable

from .sentence import Range

# Each with the length of its first token. "its", "were", "ill" and the like are left out, since they are mostly words.
_CONTRACTIONS = {
    stem + clitic: len(stem)
    for clitic, stems in {
        "nt": "ai are ca could did do does had has have is must need should was were wo would",
        "re": "they you",
        "ve": "could i might must should they we would you",
        "ll": "it that they you",
        "s": "he here she that there what where who",
        "d": "they you",
        "m": "i",
    }.items()
    for stem in stems.split()
}
_BEFORE_NOUNS = frozenset(["a", "an", "the", "my", "your", "his", "her", "its", "our", "their", "'s", "'"])
_LONGEST_ACRONYM = 3


class Contractions:
    """`is_known` says whether the model's treebank has a word.

    Only a treebank that has the pieces can read them, and "dont" and "im" are words of other languages. So for any
    other treebank there are no `spellings`.
    """

    def __init__(self, is_known: Callable[[str], bool]) -> None:
        self._is_known = is_known
        words = _CONTRACTIONS if all(map(is_known, ("n't", "nt", "ve"))) else ()
        self.spellings = frozenset(spelling for word in words for spelling in (word, word.capitalize(), word.upper()))

    def separate(self, words: list[str], ranges: list[Range]) -> None:
        """Make two tokens of each contraction in a sentence."""
        padded = ["", *words, ""]
        for place in reversed(range(len(words))):
            if words[place] in self.spellings and not self._is_another_word(*padded[place : place + 3]):
                word, (start, end) = words[place], ranges[place]
                cut = _CONTRACTIONS[word.lower()]
                words[place : place + 1] = word[:cut], word[cut:]
                ranges[place : place + 1] = (start, start + cut), (start + cut, end)

    def _is_another_word(self, before: str, word: str, after: str) -> bool:
        """Whether its case or its place shows a noun, a name or an acronym: "his wont", "Mr. Ive", "by IM"."""
        if before.lower() in _BEFORE_NOUNS or (word.lower(), after.lower()) == ("wont", "to"):
            return True
        if word.isupper():
            is_among_capitals = any(len(each) > 1 and each.isupper() for each in (before, after))
            return len(word) <= _LONGEST_ACRONYM and not is_among_capitals
        return word.istitle() and len(before) > 1 and before.istitle() and not self._is_ordinary(before)

    def _is_ordinary(self, word: str) -> bool:
        return word.isalpha() and (self._is_known(word.lower()) or word in self.spellings)
