"""Builds the Cython extensions. Everything else about the package is in pyproject.toml."""

import os
import shutil
import sys
from pathlib import Path

from Cython.Build import cythonize
from setuptools import Extension, setup

FOLDERS = {"parserstats": "parserstats", "preprocess": "parserstats.preprocess", "data": "parserstats.data"}
GENERATED = Path("build/cython")
CHECKED = os.environ.get("PARSERSTATS_CHECKED") == "1"

# Fused multiply-adds round differently, and every machine must give the same trees.
FLAGS = (
    ["/O2", "/fp:precise"]
    if sys.platform == "win32"
    else ["-O3", "-g0", "-ffp-contract=off", "-fno-math-errno", "-fno-trapping-math"]
)


def dotted(path: Path) -> str:
    """The name under which a source file or folder is imported."""
    top, *rest = path.with_suffix("").parts
    return ".".join([FOLDERS[top], *rest])


def sources(pattern: str) -> list[Path]:
    return sorted(path for folder in FOLDERS for path in Path(folder).rglob(pattern))


def stage_declarations() -> str:
    """Copy preprocess/'s declarations to where their import names say, as Cython ignores package-dir."""
    staged = GENERATED / "include/parserstats/preprocess"
    staged.mkdir(parents=True, exist_ok=True)
    for package in (staged, staged.parent):
        (package / "__init__.py").touch()
    for path in Path("preprocess").glob("*.pxd"):
        shutil.copy2(path, staged)
    return str(GENERATED / "include")


extensions = [
    Extension(
        dotted(path),
        [path.as_posix()],
        include_dirs=["."],
        depends=[header.as_posix() for header in sources("*.h")],
        extra_compile_args=FLAGS,
    )
    for path in sources("*.pyx")
]

setup(
    packages=[dotted(path.parent) for path in sources("__init__.py")],
    ext_modules=cythonize(
        extensions,
        build_dir=str(GENERATED / ("checked" if CHECKED else "fast")),
        include_path=[".", stage_declarations()],
        compiler_directives={
            "language_level": 3,
            "boundscheck": CHECKED,
            "initializedcheck": CHECKED,
            "wraparound": False,
            "cdivision": True,
            "auto_pickle": False,
            "show_performance_hints": not CHECKED,
        },
    ),
    options={"build_ext": {"parallel": os.cpu_count()}},
)
