"""Keeping results: a cached property that is safe with threads and with `fork`, and a bounded memo of words."""

import functools
from typing import TYPE_CHECKING, TypeVar

_T = TypeVar("_T")

_REMEMBERED_WORDS = 1 << 14
_LONGEST_REMEMBERED = 50  # characters


def remember(memo: dict[str, _T], word: str, value: _T) -> _T:
    """Keep a value under a word, and return it. A full memo is emptied, and a very long word is not kept."""
    if len(memo) >= _REMEMBERED_WORDS:
        memo.clear()
    if len(word) <= _LONGEST_REMEMBERED:
        memo[word] = value
    return value


if TYPE_CHECKING:
    cached_property = functools.cached_property
else:

    class cached_property(functools.cached_property):
        """If threads race to compute the value, all get the first that is finished.

        Python 3.11's own takes a lock, which a process that is forked meanwhile waits for for ever. In later versions
        a second value replaces the first, which compiled code may still point into.
        """

        def __get__(self, instance, owner=None):  # noqa: ANN001, ANN204
            return self if instance is None else vars(instance).setdefault(self.attrname, self.func(instance))
