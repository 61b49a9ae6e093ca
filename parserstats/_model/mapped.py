"""An open model file, and the ways in which the layers above get at what it holds.

Whatever points into the file is kept here and nowhere else, so that closing the model releases the file even
while its parsers live on.
"""

import threading
from collections.abc import Callable
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from .._storage.container import Container
from .._storage.mapped import Mapped
from .store import KIND, Store

_T = TypeVar("_T")
_M = TypeVar("_M", bound="MappedModel")


class MappedModel(Mapped):
    """The base of `Model`: its file, without the methods that users call."""

    _KIND = KIND

    def __init__(self, file: Container) -> None:
        super().__init__(file)
        self._shared: dict[Callable[..., Any], Any] = {Store: Store(self._readable(file))}
        self._threads: WeakKeyDictionary[object, threading.local] = WeakKeyDictionary()

    def _readable(self, file: Container) -> Container:
        """The file in today's format. `UpgradedModel` upgrades older ones here, as that needs higher layers."""
        return file

    def close(self) -> None:
        """Let go of the file. Any later use of the model, its parsers or its taggers is an error."""
        super().close()
        self._shared.clear()
        self._threads.clear()


def store_of(model: MappedModel) -> Store:
    """The model's symbols and tables. Raises ValueError if it is closed, and TypeError if it is no model."""
    if not isinstance(model, MappedModel):
        raise TypeError(f"expected a model from parserstats.load or parserstats.train, not {model!r}")
    model._check_open()
    store: Store = model._shared[Store]
    return store


def copied_into_memory(model: _M) -> _M:
    """A copy that is pickled whole, not as a path, for the workers of a cluster, which may not see the file."""
    return type(model)(Container(store_of(model).file.to_bytes(), None))


def shared_by_threads(model: MappedModel, make: Callable[[Store], _T]) -> _T:
    """What `make` derives from the model's store. It is made at first use, and must be read-only."""
    if make not in model._shared:
        model._shared.setdefault(make, make(store_of(model)))
    made: _T = model._shared[make]
    return made


def kept_by_thread(model: MappedModel, owner: object, make: Callable[[], _T]) -> _T:
    """This thread's working space for `owner`. It is made at first use, and lasts no longer than the owner."""
    model._check_open()
    local = model._threads.get(owner) or model._threads.setdefault(owner, threading.local())
    if not hasattr(local, "value"):
        local.value = make()
    made: _T = local.value
    return made
