"""The usual end of a sentence, which needs none of the weighing in `boundaries.py`."""

from cpython.unicode cimport Py_UNICODE_ISSPACE


def plain_end(text: str, Py_ssize_t start, Py_ssize_t stop, abbreviations: frozenset) -> int:
    """Where the sentence that begins at `start` ends, if the character at `stop` plainly ends it; otherwise 0.

    It does if it is one stop or mark outside brackets, between an ordinary word and a capital. A quotation may close
    after a full stop, and one may open before the capital.
    """
    cdef Py_ssize_t first = stop, end = stop + 1, place
    cdef bint has_vowel = False
    if not 0 <= start < stop < len(text) - 1 or text[stop] not in ".?!":
        return 0
    while first > start and is_letter(text[first - 1]):
        first -= 1
        has_vowel |= text[first] in "aeiouy"
    if stop - first < 2 or not has_vowel or first == start or not Py_UNICODE_ISSPACE(text[first - 1]):
        return 0
    end += text[stop] == "." and text[end] in '"”'
    place = end
    while place < len(text) and Py_UNICODE_ISSPACE(text[place]):
        place += 1
    if place == end or place + 1 >= len(text) or not "A" <= text[place + (text[place] in '"“')] <= "Z":
        return 0
    if text.rfind("(", start, stop) > text.rfind(")", start, stop) or text[first:stop + 1] in abbreviations:
        return 0
    return end


cdef inline bint is_letter(Py_UCS4 character) noexcept:
    return "a" <= character <= "z" or "A" <= character <= "Z"
