"""The loops that run for every word of the input. A chunk is a run of characters without white space."""

from cpython.unicode cimport Py_UNICODE_ISSPACE, PyUnicode_Find

from .characters import LONGEST_WORD

cdef Py_ssize_t LONGEST = LONGEST_WORD


def chunk_tokens(text: str, start: int, end: int, shift: int, exceptions: frozenset, tokens_of: object) -> tuple:
    """The tokens of the sentence `text[start:end]`, and their ranges in `text` with `shift` added.

    Most chunks are one word of ASCII letters, with perhaps a comma, or a stop that ends the sentence. `exceptions` has,
    in lower case, the words that may be otherwise. For any other chunk, `tokens_of(chunk)` gives the tokens, each with
    its range in the chunk; or None if it is one.
    """
    cdef list words = [], ranges = []
    cdef Py_ssize_t place = max(start, 0), stop = min(end, len(text)), by = shift, chunk_start, first, last
    cdef Py_ssize_t others  # how many of the chunk's characters are not ASCII letters
    cdef bint has_mark, has_capitals
    cdef Py_UCS4 character
    while place < stop and Py_UNICODE_ISSPACE(text[stop - 1]):
        stop -= 1
    while place < stop:
        chunk_start, others, has_capitals = place, 0, False
        while place < stop and not Py_UNICODE_ISSPACE(character := text[place]):
            if "A" <= character <= "Z":
                has_capitals = True
            elif not "a" <= character <= "z":
                others += 1
            place += 1
        if place == chunk_start:
            place += 1
            continue
        character = text[place - 1]
        has_mark = 1 < place - chunk_start < LONGEST and (character == "," or (place == stop and character in ".?!"))
        if others == has_mark:
            word = text[chunk_start:place - has_mark]
            if (word.lower() if has_capitals else word) not in exceptions:
                words.append(word)
                ranges.append((by + chunk_start, by + place - has_mark))
                if has_mark:
                    words.append(character)
                    ranges.append((by + place - 1, by + place))
                continue
        chunk = text[chunk_start:place]
        tokens = tokens_of(chunk)
        if tokens is None:
            words.append(chunk)
            ranges.append((by + chunk_start, by + place))
        else:
            for word, first, last in <tuple?>tokens:
                words.append(word)
                ranges.append((by + chunk_start + first, by + chunk_start + last))
    return words, ranges


def respelled(tokens: list, remembered: dict, spell: object) -> list:
    """The tokens, with `spell(token)` in place of each that may have another spelling and is not `remembered`."""
    return [token if has_one_spelling(token) else remembered.get(token) or spell(token) for token in tokens]


cdef inline bint has_one_spelling(str token) except -1:
    """Whether a token is only ASCII letters and digits, with perhaps commas, full stops and hyphens among them."""
    cdef Py_UCS4 character, previous = "-"
    for character in token:
        if not ("a" <= character <= "z" or "A" <= character <= "Z" or "0" <= character <= "9"):
            if previous == "-" or character not in ",.-" or (character == "-" and previous == "B"):  # as in -LRB-
                return False
        previous = character
    return True


def ranges_of_words(words: list, text: str, shift: int) -> list:
    """Where each word is written in a text that has them all in order, with `shift` added."""
    cdef list ranges = []
    cdef Py_ssize_t start, end = 0, by = shift
    for word in words:
        start = PyUnicode_Find(text, word, end, len(text), 1)
        if start < 0:
            raise ValueError(f"the token {word!r} is not in the text of its sentence")
        end = start + len(word)
        ranges.append((start + by, end + by))
    return ranges


def shifted(ranges: list, shift: int) -> list:
    """The ranges with `shift` added to both ends."""
    cdef Py_ssize_t start, end, by = shift
    return [(start + by, end + by) for start, end in ranges]
