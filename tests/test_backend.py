"""Other people's parsers, in Cython and in Python, over our probabilities."""

import importlib
import math
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import parserstats as ps
from helpers import ROOT
from parserstats.backend import Scorer

SETUP = """
import parserstats
from Cython.Build import cythonize
from setuptools import setup

setup(py_modules=[], ext_modules=cythonize("outside.pyx", include_path=[parserstats.get_include()]))
"""


def test_an_outside_extension_compiles_and_agrees(model, tmp_path, monkeypatch):
    shutil.copy(ROOT / "tests/outside.pyx", tmp_path)
    (tmp_path / "setup.py").write_text(SETUP)
    subprocess.run([sys.executable, "setup.py", "-q", "build_ext", "--inplace"], cwd=tmp_path, check=True)
    monkeypatch.syspath_prepend(tmp_path)
    head_score, scorer = importlib.import_module("outside").head_score, Scorer(model)
    ids = model.label_id("S"), model.label_id("VP"), model.word_id("said"), model.label_id("VBD")
    expected = math.log(model.probability(ps.Unary("VP", "S", "said", "VBD")))
    assert [head_score(scorer, *ids) for _ in range(3)] == pytest.approx([expected] * 3)
    assert scorer.cache_info() == (2, 1)


def test_the_example_parser_finds_our_parse(model, model_file):
    words = "The company sold the old building to a bank".split()
    command = [sys.executable, ROOT / "scripts/cky_example.py", model_file, *words]
    score, tree = subprocess.run(command, capture_output=True, text=True, check=True).stdout.split("\t")
    ours = ps.Parser(model, keep_tags=True).parse_one(ps.Tagger(model).tag(words))
    assert float(score) == pytest.approx(ours.log_probability)
    assert tree.startswith("(S (NP-A (NPB (DT The) (NN company)))")


def test_the_package_ships_its_types_and_works_beside_a_users_preprocess(run, tmp_path, model_file):
    package = Path(ps.__file__).parent
    compiled = [path for path in package.rglob("*") if path.suffix in (".so", ".pyd")]
    assert len(compiled) > 20
    assert [path for path in compiled if not path.with_name(path.name.split(".")[0] + ".pyi").exists()] == []
    assert (package / "py.typed").exists()
    assert all(getattr(ps, name) is not None for name in ps.__all__)
    for name in ("preprocess", "data"):
        (tmp_path / f"{name}.py").write_text("raise RuntimeError('this is the user\\'s')")
    assert run("parse", "-m", model_file, text="Owls hoot.").out.startswith("(TOP")
