"""What several commands have in common: naming their files, opening a model, and writing answers as they come."""

import os
import stat
import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING

from .._documents.lines import is_stream
from .._model.bundled import ENGLISH_MODEL
from .._storage.saving import replacing
from . import options

if TYPE_CHECKING:
    from .._api.model import Model
    from .._model.mapped import MappedModel

paths = options.any_paths("paths", metavar="[FILE or FOLDER]...", callback=lambda _, __, given: given or ("-",))


def open_model(path: str | None) -> "Model":
    """The model in a file, or the bundled English one."""
    from .._api.model import load  # only now, since `search` needs neither this nor NumPy

    return load(ENGLISH_MODEL if path is None else path)


def open_for_parsing(path: str | None) -> "MappedModel":
    """The same without the methods of `Model`, whose imports would delay the first parse."""
    from .._upgrade import UpgradedModel

    return UpgradedModel.open(ENGLISH_MODEL if path is None else path)


def named_model(name: str) -> "Model":
    """The model of an argument that must be given: a file, or else `english` for the bundled one."""
    return open_model(None if name == "english" and not os.path.isfile(name) else name)


def answer(text: str) -> None:
    """Write at once, since another program may be waiting for it before it sends more."""
    sys.stdout.write(text)
    sys.stdout.flush()


def is_new_file(output: str) -> bool:
    """Whether what is written to `output` will be the start of a file, and not go to a pipe or a terminal."""
    try:
        facts = os.stat(sys.stdout.fileno() if output == "-" else output)
    except (OSError, ValueError):
        return output != "-"
    return stat.S_ISREG(facts.st_mode) and (output != "-" or not facts.st_size)


@contextmanager
def writer(output: str, inputs: Sequence[str]) -> Iterator[Callable[[str], object]]:
    """A function that writes text to `output`. A file is replaced only if the block ends well."""
    if output == "-":
        yield answer if any(map(is_stream, inputs)) else sys.stdout.write
    else:
        with replacing(output) as file:
            yield lambda text: file.write(text.encode("utf-8", "backslashreplace"))
