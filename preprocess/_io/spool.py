"""Keeping pieces of input, so that even a pipe can be read again."""

import weakref
from collections.abc import Iterator
from typing import IO

KEPT_IN_MEMORY = 1 << 25  # bytes


class Spool:
    """Pieces that are all added and then read any number of times. Those that memory has no room for wait in a file."""

    def __init__(self) -> None:
        self.sizes: list[int] = []
        self._room = KEPT_IN_MEMORY
        self._first_pieces: list[bytes] = []
        self._file: IO[bytes] | None = None

    def add(self, piece: bytes) -> None:
        self.sizes.append(len(piece))
        self._room -= len(piece)
        if self._room >= 0:
            self._first_pieces.append(piece)
            return
        if self._file is None:
            import tempfile  # which is slow to import, and seldom needed

            self._file = tempfile.TemporaryFile()  # noqa: SIM115 (the next line closes it)
            weakref.finalize(self, self._file.close)
        self._file.write(piece)

    def __iter__(self) -> Iterator[bytes]:
        yield from self._first_pieces
        if self._file is not None:
            offset = 0
            for size in self.sizes[len(self._first_pieces) :]:
                self._file.seek(offset)  # another reader may have moved it
                offset += size
                yield self._file.read(size)

    def __getstate__(self) -> dict[str, object]:
        """A copy in another process has all the pieces in memory, so only a small spool should be sent."""
        return vars(self) | {"_first_pieces": list(self), "_file": None}
