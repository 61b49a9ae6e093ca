"""Programs, files and pickles made for each release keep working. `release.py` recorded what it offered."""

import ast
import json
import lzma
import os
import pickle
import pickletools
import subprocess
import sys
from itertools import pairwise
from pathlib import Path

import pytest

import parserstats as ps
import release
from helpers import words_of
from parserstats._cli import cli
from parserstats.preprocess import read_tree

RECORDED = Path(__file__).parent / "data/releases"
RELEASES = sorted(path.name for path in RECORDED.iterdir())
PICKLES = sorted(RECORDED.glob("*/pickles/*"))

every_release = pytest.mark.parametrize("version", RELEASES)


def every_file(pattern):
    return pytest.mark.parametrize(
        "path", sorted(RECORDED.glob(pattern)), ids=lambda p: p.relative_to(RECORDED).as_posix()
    )


def recorded(version, name):
    return json.loads((RECORDED / version / f"{name}.json").read_text())


def unpacked_model(path, folder):
    (folder / "m").write_bytes(lzma.decompress(path.read_bytes()))
    return ps.load(folder / "m")


def is_for_users(parameter):
    return parameter[0] != "self" and not parameter[0].startswith("_")


@every_release
def test_every_public_name_takes_the_arguments_that_it_took(version):
    today = release.public_names()
    for name, old in recorded(version, "names").items():
        assert name in today
        if old is None:
            continue
        old = [each for each in old if is_for_users(each)]
        new = [each for each in today[name] if is_for_users(each)]
        positional = [each for each in old if each[1] == "POSITIONAL_OR_KEYWORD"]
        assert [each[:2] for each in new[: len(positional)]] == [each[:2] for each in positional], name
        defaults = {parameter: default for parameter, _, default in new}
        for parameter, _, default in old:
            assert parameter in defaults, name
            assert default in (None, defaults.pop(parameter)), f"{name}: the default of {parameter} has changed"
        required = [each for each, kind, _ in new if defaults.get(each, "") is None and not kind.startswith("VAR")]
        assert not required, name


@every_release
def test_every_command_takes_the_flags_that_it_took(version):
    today = release.commands()
    for command, flags in recorded(version, "commands").items():
        for flag, old in flags.items():
            new = today[command].get(flag)
            assert set(old) <= set(new) if isinstance(old, list) else new == old, f"{command} {flag}"


@every_file("*/*.model.xz")
def test_a_released_model_parses_as_it_did(path, tmp_path):
    """A better search may change a few parses."""
    parser, changed = ps.Parser(unpacked_model(path, tmp_path)), []
    parses = recorded(path.parent.name, "parses")[path.name.removesuffix(".model.xz")]
    for text, log_probability, fallback in parses:
        tree = parser.parse_one(words_of(read_tree(text)))
        assert tree.fallback == fallback, text
        if not fallback and tree.pformat(margin=sys.maxsize) != text:
            changed.append(text)
        elif not fallback:
            assert tree.log_probability == pytest.approx(log_probability, abs=1e-3)
    assert len(changed) <= (len(parses) // 10 if parser.model.schema.first_pass else 0), changed


@every_file("*/scores.json")
def test_a_released_model_gives_the_probabilities_that_it_gave(path, tmp_path):
    _, trees = release.sample_trees()
    for name, scores in json.loads(path.read_text()).items():
        with unpacked_model(path.with_name(f"{name}.model.xz"), tmp_path) as model:
            assert [model.score(tree) for tree in trees] == pytest.approx(scores, abs=1e-6), name


@every_file("*/schemas.json")
def test_a_released_schema_file_is_read(path, tmp_path):
    for preset, text in json.loads(path.read_text()).items():
        (tmp_path / "schema.toml").write_text(text, "utf-8")
        assert ps.Schema.read(tmp_path / "schema.toml") == ps.Schema.preset(preset)


@every_file("*/*.dict")
def test_a_released_dictionary_opens_whole(path):
    assert ps.TupleDict.open(path) == release.COUNTS


@every_file("*/*.ngrams")
def test_a_released_index_opens_whole(path):
    assert ps.NgramIndex.open(path).export(2) == {**dict.fromkeys(pairwise(release.WORDS), 1), ("Mice", "hide"): 2}


@every_file("*/outputs.json")
def test_a_command_replaces_what_it_wrote_in_a_release(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name, text in release.INPUTS.items():
        Path(name).write_text(text, "utf-8")
    for command, text in json.loads(path.read_text()).items():
        Path("out").write_bytes(text.encode())
        os.utime("out", (0, 0))
        cli.main([*command.split(), "out"], standalone_mode=False)
        assert os.path.getmtime("out") > 0, command


def behaviour(value):
    """What a user can see of an object, in a form that can be compared."""
    match value:
        case ps.ParseTree():
            return str(value), value.head_word, value[0].head, round(value.log_probability, 3), value.fallback
        case list():
            return [(type(each), behaviour(each)) for each in value]
        case ps.preprocess.Node():
            return str(value)
        case ps.Rules():
            return ps.head_position(read_tree(release.GOLD), value)
        case ps.Schema():
            return value.to_dict() | {"language_model": None}  # a released model has none, and its preset now has
        case ps.InputError():
            return str(value), value.line
        case ps.Explanation():
            return (
                value.event,
                value.counts,
                round(value.probability, 9),
                value.to_dict().keys(),
                str(value).splitlines()[1],
            )
        case ps.TreeExplanation():
            return str(value)
        case ps.Evaluation():
            return value.f1, value.by_label["VP"].recall, value.to_dict().keys()
        case ps.Model():
            return round(value.score(read_tree(release.GOLD)), 6)
        case ps.Parser():
            return behaviour(list(value.parse(release.WORDS))), behaviour(list(value.parse_text("Owls hoot.")))
        case ps.Tagger():
            return value.tag(release.WORDS)
        case ps.TupleDict():
            return dict(value)
        case ps.NgramIndex():
            return dict(value.export(2))
    return value


@pytest.fixture(scope="module")
def objects():
    return release.objects()


@every_file("*/pickles/*")
def test_a_released_pickle_loads(path, objects, monkeypatch):
    monkeypatch.chdir(release.FORMATS)
    old, new = pickle.loads(path.read_bytes()), objects[path.stem]
    if path.stem == "functions":
        assert set(old) <= set(new)
    else:
        assert type(old) is type(new)
        assert behaviour(old) == behaviour(new)


@pytest.mark.parametrize("name", sorted({path.stem for path in PICKLES}))
def test_a_new_pickle_names_no_private_module(name, objects):
    data = pickle.dumps(objects[name])
    strings = [argument for _, argument, _ in pickletools.genops(data) if isinstance(argument, str)]
    assert not [string for string in strings if string.startswith("parserstats") and "._" in string]
    assert behaviour(pickle.loads(data)) == behaviour(objects[name])


def test_a_fresh_process_loads_released_pickles_and_names_public_modules():
    script = """
import pickle, sys
from parserstats.preprocess import InputError, Rules, read_tree
assert b"._" not in pickle.dumps([InputError("cause"), Rules.default(), read_tree("(S (UH Oh))")])
for path in sys.argv[1:]:
    with open(path, "rb") as file:
        pickle.load(file)
"""
    subprocess.run([sys.executable, "-c", script, *PICKLES], cwd=release.FORMATS, check=True)


def test_type_checkers_see_the_names_that_are_exported():
    imports = [node for node in ast.walk(ast.parse(Path(ps.__file__).read_text())) if isinstance(node, ast.ImportFrom)]
    seen = {alias.asname: f".{node.module or ''}" for node in imports for alias in node.names if alias.asname}
    assert seen == ps._HOMES | {"preprocess": "."}
