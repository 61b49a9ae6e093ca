"""Mapping over this machine's processes."""

import logging
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import contextmanager
from typing import Any, TypeVar

from .ordering import batches, submitted_ahead

_T = TypeVar("_T")
_R = TypeVar("_R")

BATCHES_PER_WORKER = 4  # how many are sent ahead of the answers
MOST_WINDOWS_WORKERS = 61  # Python's limit on a pool of processes there

_log = logging.getLogger("parserstats")
_function: Callable[[Any], Any]  # a worker's own copy, sent once, so that what it caches lasts


def ordered_map(function: Callable[[_T], _R], items: Iterable[_T], jobs: int, batch: int = 1) -> Iterator[_R]:
    """Like `map`, on `jobs` processes that take `batch` items at a time."""
    if jobs < 1:
        raise ValueError(f"jobs must be 1 or more, not {jobs}")
    if jobs == 1:
        yield from map(function, items)
        return
    workers = _allowed(jobs)
    with _pool(function, workers) as pool:
        futures = (pool.submit(_work, each) for each in batches(items, batch))
        for future in submitted_ahead(futures, lambda: BATCHES_PER_WORKER * workers):
            yield from future.result()


def map_at_once(function: Callable[[_T], _R], items: Iterable[_T]) -> Iterator[_R]:
    """Like `map`, with a process for each item. This one takes the first, so its answer need not be sent back."""
    first, *others = items
    with _pool(function, _allowed(max(1, len(others)))) as pool:
        futures = [pool.submit(_work, [item]) for item in others]
        yield function(first)
        for future in futures:
            yield from future.result()


def _allowed(workers: int) -> int:
    return min(workers, MOST_WINDOWS_WORKERS) if sys.platform == "win32" else workers


@contextmanager
def _pool(function: Callable[[Any], Any], workers: int) -> Iterator[ProcessPoolExecutor]:
    """Processes that do `_work` with a function.

    Even after a failure, they finish the batches that they have begun. If the next pool were forked while this one's
    thread held a lock, a new worker could wait for that lock for ever.
    """
    inherited = (function, sys.getrecursionlimit(), _log.getEffectiveLevel())
    pool = ProcessPoolExecutor(workers, initializer=_start_worker, initargs=inherited)
    try:
        yield pool
    finally:
        pool.shutdown(cancel_futures=True)


def _start_worker(function: Callable[[Any], Any], recursion_limit: int, log_level: int) -> None:
    """Give a worker its parent's settings, which it lacks where processes are spawned and not forked."""
    global _function
    _function = function
    sys.setrecursionlimit(recursion_limit)
    _log.setLevel(log_level)
    # Ctrl-C reaches every process at the terminal; a worker should just stop, without a traceback.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    threading.Thread(target=_exit_with_parent, daemon=True).start()


def _exit_with_parent() -> None:
    """Exit when the parent dies, so that its pipes close."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os._exit(1)


def _work(batch: list[Any]) -> list[Any]:
    return [_function(item) for item in batch]
