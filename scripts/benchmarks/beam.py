"""The bounded beam as a heap and as a double-ended skiplist, on spans of five times the beam's size."""

import importlib
import math
import shutil
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import numpy as np
from common import SCRATCH, fastest, table

import parserstats as ps

BUILD = (
    "from Cython.Build import cythonize; from setuptools import setup; "
    f"setup(ext_modules=cythonize('skiplist.pyx', include_path=[{ps.get_include()!r}], quiet=True))"
)


def rows() -> Iterator[list[object]]:
    shutil.copy(Path(__file__).with_name("skiplist.pyx"), SCRATCH)
    subprocess.run([sys.executable, "-c", BUILD, "-q", "build_ext", "--inplace"], cwd=SCRATCH, check=True)
    sys.path.append(str(SCRATCH))
    beams, random = importlib.import_module("skiplist"), np.random.default_rng(0)
    for size in (20, 200, 10_000):
        merits = random.normal(size=(400_000 // size, 5 * size)).astype(np.float32)
        heights = random.geometric(0.75, size).clip(1, round(math.log(size, 4))).astype(np.intc)
        row: list[object] = [size]
        # The paper says that edges mostly enter at an end, as they do when merits keep rising.
        for spans in (merits, np.sort(merits)):
            ways = partial(beams.with_heap, spans, size), partial(beams.with_skiplist, spans, size, heights)
            assert ways[0]() == ways[1]()
            row += [round(1e9 * fastest(way) / spans.size) for way in ways]
        yield row


if __name__ == "__main__":
    table("The beam, ns an edge", ["Size", "Heap, random", "Skiplist", "Heap, rising", "Skiplist"], rows())
