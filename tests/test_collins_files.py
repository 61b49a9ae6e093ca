"""The files of Collins's own parser."""

import gzip
import random
import re

import pytest

import parserstats as ps
from helpers import THREE, tagged_of, words_of
from parserstats.preprocess import read_tree


@pytest.mark.parametrize("preset", ["collins1", "collins2", "collins3"])
def test_export_then_import_in_any_order(training, held_out, trained, tmp_path, preset):
    ps.export_collins(training, tmp_path, preset)
    lines = (tmp_path / "events").read_bytes().splitlines(keepends=True)
    random.Random(0).shuffle(lines)
    (tmp_path / "events.gz").write_bytes(gzip.compress(b"".join(lines)))
    imported = ps.import_collins(tmp_path / "events.gz", tmp_path / "grammar")
    assert list(map(imported.score, held_out)) == pytest.approx(list(map(trained(preset).score, held_out)))
    assert ps.Tagger(imported).accuracy(list(map(tagged_of, held_out))) > 0.9
    assert ps.evaluate(held_out, list(map(ps.Parser(imported).parse_one, map(words_of, held_out)))).f1 > 80
    (tmp_path / "grammar.toml").unlink()
    schema = ps.import_collins(tmp_path / "events", tmp_path / "grammar").schema
    assert (schema.name, schema.chain_tags) == (preset, True)


def test_another_label_set_keeps_its_full_stops(tmp_path):
    tree = read_tree("(frase (sn (N Ana)) (sv (V canta)) (punto .))")
    ps.export_collins([tree], tmp_path, head_rules=ps.Rules.parse("%pruned punto\n* right"))
    imported = ps.import_collins(tmp_path / "events", tmp_path / "grammar")
    assert ps.Parser(imported).parse_one(words_of(tree)).pformat() == str(tree)


def test_the_commands_and_the_codes_that_his_program_fixes(run, tmp_path):
    run("export-collins", "-o", "out", text=THREE)
    codes = (tmp_path / "out/grammar.nts").read_text().split()
    assert [codes[code] for code in (1, 5, 22, 43, 45, 70, 74, 87)] == [
        "-LRB-",
        "CC",
        "NP",
        "TOP",
        "VB",
        "NPB",
        "NP-A",
        "SG-A",
    ]
    assert {"NP-A-g", "NN"} <= set(codes)
    run("import-collins", "out/events", "out/grammar", "-o", "m")
    assert run("parse", "-m", "m", text="Owls hoot.").out == "(TOP (S (NP (NNS Owls)) (VP (VBP hoot)) (. .)))\n"


@pytest.mark.parametrize(
    ("name", "line", "message"),
    [
        ("events", "5 hoot", "a record begins with 2, 3, 4 or 6"),
        ("events", "3 hoot VBP S VP 100 00000", "expected a frame, as 5"),
        ("events", "3 toot VBP S VP 10000 00000", "the word 'toot' is not in the lexicon"),
        ("events", "3 hoot VBP S", "the file ends where a label should be"),
        ("events", "6 x", "expected the number of tokens"),
        ("events", "2 #STOP# NN hoot VBP #STOP# S VP 000000 100 0 0", "#STOP# must be"),
        ("grammar.grm", "Z S VP", "a rule begins with"),
        ("grammar.grm", "U S XP", "expected a tag or label of the .nts file, not 'XP'"),
        ("grammar.lexicon", "hoot VBP 2", "expected the flag for a frequent word"),
    ],
)
def test_a_malformed_file_is_located(tmp_path, name, line, message):
    ps.export_collins(map(read_tree, THREE.splitlines()), tmp_path)
    lines = [*(tmp_path / name).read_text("utf-8").splitlines(), line]
    (tmp_path / name).write_text("\n".join(lines), "utf-8")
    with pytest.raises(ps.InputError, match=f"{name}:{len(lines)}: {message}"):
        ps.import_collins(tmp_path / "events", tmp_path / "grammar")


def test_agreement_with_his_decoder(corpora, run):
    folder = corpora / "reference/collins"
    run("import-collins", folder / "events.gz", folder / "grammar", "-o", "m")
    search = ["--input", "collins", "--format", "collins", "--beam", 10000, "--beam-size", 0]
    outputs = (
        run("parse", folder / "dev.input", "-m", "m", *search).out,
        gzip.decompress((folder / "dev.output.gz").read_bytes()).decode(),
    )
    ours, theirs = (re.findall(r"^\(TOP.*", text, re.MULTILINE) for text in outputs)
    assert sum(one == other for one, other in zip(ours, theirs, strict=True)) > 0.93 * len(theirs)
