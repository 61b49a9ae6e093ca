"""The spelling features by which the tagger guesses a rare word's tag."""

from parserstats._schema.fields import NONE


cdef enum Case:  # how a word is capitalised; model files hold these numbers
    SMALL, NO_LETTERS, CAPITALS, INITIAL_CAPITAL, SENTENCE_CAPITAL, MIXED


def spelling_of(str word not None, bint first, commonest_tag: object) -> tuple:
    """The values of the SPELLING fields. `first` says that the word begins its sentence."""
    cdef str lower = word.lower()
    cdef bint has_capitals = lower != word, has_digit = False, has_hyphen = False
    cdef Py_UCS4 character
    cdef Case case
    cdef int last = 0, second_last = 0, third_last = 0, fourth_last = 0
    if not has_capitals:
        case = SMALL if word.islower() else NO_LETTERS
    elif word.isupper():
        case = CAPITALS
    elif word[0].isupper():
        case = SENTENCE_CAPITAL if first else INITIAL_CAPITAL
    else:
        case = MIXED
    for character in lower:
        if "0" <= character <= "9":
            character, has_digit = "0", True
        has_hyphen |= character == "-"
        last, second_last, third_last, fourth_last = <int>character, last, second_last, third_last
    shape = <int>case << 2 | has_digit << 1 | has_hyphen
    return shape, commonest_tag(lower) if has_capitals else NONE, last, second_last, third_last, fourth_last
