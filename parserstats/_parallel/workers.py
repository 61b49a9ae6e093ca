"""Mapping over this machine's processes."""

import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import ExitStack
from functools import partial
from typing import Any, TypeVar

from .aside import Inheritance, aside
from .ordering import batches, submitted_ahead

_T = TypeVar("_T")
_R = TypeVar("_R")

BATCHES_PER_WORKER = 4  # how many are sent ahead of the answers
MOST_WINDOWS_WORKERS = 61  # Python's limit on a pool of processes there

_function: Callable[[Any], Any]  # a worker's own copy, sent once, so that what it caches lasts


def ordered_map(function: Callable[[_T], _R], items: Iterable[_T], jobs: int, batch: int = 1) -> Iterator[_R]:
    """Like `map`, on `jobs` processes that take `batch` items at a time."""
    if jobs < 1:
        raise ValueError(f"jobs must be 1 or more, not {jobs}")
    if jobs == 1:
        yield from map(function, items)
        return
    workers = min(jobs, MOST_WINDOWS_WORKERS) if sys.platform == "win32" else jobs
    pool = ProcessPoolExecutor(workers, initializer=_start_worker, initargs=(function, Inheritance.of_this_process()))
    try:
        futures = (pool.submit(_work, each) for each in batches(items, batch))
        for future in submitted_ahead(futures, lambda: BATCHES_PER_WORKER * workers):
            yield from future.result()
    finally:
        # Even after a failure, this waits for the batches that have begun. If the next pool were forked while this
        # one's thread held a lock, a new worker could wait for that lock for ever.
        pool.shutdown(cancel_futures=True)


def map_at_once(function: Callable[[_T], _R], items: Iterable[_T]) -> Iterator[_R]:
    """Like `map`, with a process for each item. This one takes the first, so its answer need not be sent back."""
    first, *others = items
    with ExitStack() as processes:
        answers = [processes.enter_context(aside(partial(function, item))) for item in others]
        yield function(first)
        for answer in answers:
            yield answer()


def _start_worker(function: Callable[[Any], Any], inheritance: Inheritance) -> None:
    global _function
    _function = function
    inheritance.start_worker()


def _work(batch: list[Any]) -> list[Any]:
    return [_function(item) for item in batch]
