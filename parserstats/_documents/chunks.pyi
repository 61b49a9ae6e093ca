from collections.abc import Callable

from .sentence import Range

def chunk_tokens(
    text: str,
    start: int,
    end: int,
    shift: int,
    exceptions: frozenset[str],
    tokens_of: Callable[[str], tuple[tuple[str, int, int], ...] | None],
) -> tuple[list[str], list[Range]]: ...
def respelled(tokens: list[str], remembered: dict[str, str], spell: Callable[[str], str]) -> list[str]: ...
def ranges_of_words(words: list[str], text: str, shift: int) -> list[Range]: ...
def shifted(ranges: list[Range], shift: int) -> list[Range]: ...
