"""`parserstats measure`: Lu's units and indices, a user's own patterns, and what it takes as a document."""

import csv
import io
import json
import os
import subprocess
import sys

import pytest

from helpers import THREE

UNITS = ["W", "S", "VP", "C", "T", "DC", "CT", "CP", "CN"]
INDICES = "MLS MLT MLC C/S VP/T C/T DC/C DC/T T/S CT/T CP/T CP/C CN/T CN/C".split()
ESSAY = "The old owl said that it was tired; so the mice hid. They ran and jumped."


def table(result):
    return list(csv.DictReader(io.StringIO(result.out)))


def units_of(row):
    return [int(row[unit]) for unit in UNITS]


@pytest.mark.parametrize(
    ("tree", "expected"),
    [
        ("(S (NP-SBJ (PRP$ Her) (JJ well-fed) (NN owl)) (VP (VBD slept)) (. .))", "W=3 VP=1 C=1 T=1 CN=1"),
        ("(S (NP-SBJ (-NONE- *)) (VP (VB Go) (ADVP (RB up) (CC and) (RB down))))", "W=4 VP=1 C=1 T=1 CP=1"),
        ("(SQ (VBZ Is) (NP (PRP it)) (ADJP (JJ late)))", "W=3 VP=1 C=1 T=1"),
        ("(FRAG (NP (NN Rain)))", "W=1 C=1 T=1"),
        ("(NP (NP (NNP Ann)) (, ,) (NP (NN chair)))", "W=2 CN=1"),
        ("(NP (NP (NNP Ann)) (CC and) (NP (NNP Bo)))", "W=3 CP=1"),
        ("(S (S (NP (PRP I)) (VP (VBD ran))) (CC and) (S (NP (PRP he)) (VP (VBD hid))))", "W=5 VP=2 C=2 T=2"),
        ("(S (NP (PRP I)) (VP (VP (VBD ran)) (CC and) (VP (VBD hid))))", "W=4 VP=1 C=1 T=1 CP=1"),
        ("(S (S (VP (VBG Flying))) (VP (VBZ helps)))", "W=2 VP=2 C=1 T=1 CN=1"),
        (
            "(S (NP (PRP I)) (VP (VBP know) (SBAR (-NONE- 0) (S (NP (PRP it)) (VP (VBD rained))))))",
            "W=4 VP=2 C=2 T=1 DC=1 CT=1 CN=1",
        ),
    ],
)
def test_lus_units_follow_their_definitions(call, write, tree, expected):
    (row,) = table(call("measure", write("a.mrg", tree)))
    assert " ".join(f"{unit}={row[unit]}" for unit in UNITS if unit != "S" and row[unit] != "0") == expected
    assert row["S"] == "1"


@pytest.mark.parametrize("path", ["reference/tregex/trees.mrg", "treebanks/wsj/dev.mrg"])
def test_lus_units_are_those_of_his_analyser(call, corpora, path):
    (row,) = table(call("measure", corpora / path))
    assert units_of(row) == [6091, 308, 683, 528, 305, 190, 153, 111, 766]


def test_a_folder_of_essays_gives_a_row_for_each(call, write, tmp_path):
    for name, text in {"a.txt": ESSAY, "b.txt": "", "café.md": "# Old owls", "old.mrg": THREE}.items():
        write(f"=in/{name}", text)
    essay, empty, greeting = table(call("measure", "=in"))
    assert list(essay) == ["source", *UNITS, *INDICES]
    assert (essay["source"], units_of(essay)) == ("'" + os.path.join("=in", "a.txt"), [16, 2, 4, 4, 3, 1, 1, 1, 2])
    assert [float(essay[index]) for index in INDICES] == pytest.approx(
        [8, 16 / 3, 4, 2, 4 / 3, 4 / 3, 1 / 4, 1 / 3, 1.5, 1 / 3, 1 / 3, 1 / 4, 2 / 3, 2 / 4], abs=1e-4
    )
    assert (units_of(empty), {empty[index] for index in INDICES}) == ([0] * 9, {""})
    assert (greeting["DC/T"], greeting["C/S"]) == ("", "0.0")
    for _ in range(2):
        call("measure", "=in", "-o", "=in/table.csv")
    assert (tmp_path / "=in/table.csv").read_text("utf-8") == "\ufeff" + call("measure", "=in").out


def test_text_and_each_form_of_its_parses_give_the_same_units(call, run, write, tmp_path):
    (expected,) = map(units_of, table(call("measure", write("a.txt", ESSAY))))
    for name, options in {
        "b": [],
        "c": ["--format", "json", "--k-best", 2],
        "d": ["--root", "ROOT", "--confidence"],
    }.items():
        call("parse", "a.txt", *options, "-o", name)
        assert list(map(units_of, table(call("measure", name)))) == [expected]
    assert list(map(units_of, table(run("measure", "b", "-", "a.txt", "--jobs", 2, text=ESSAY)))) == [expected] * 3
    assert list(map(units_of, table(run("measure", text=(tmp_path / "c").read_text())))) == [expected]


def test_each_row_of_a_table_is_a_document(call, write):
    rows = write("rows.csv", f'id,W,text\n1,@home,"{ESSAY}"\n2,,\n3,x, \n')
    found = table(call("measure", rows, "--column", "text"))
    assert [[row[key] for key in ("row", "id", "W_2", "W")] for row in found] == [
        ["1", "1", "'@home", "16"],
        ["2", "2", "", "0"],
        ["3", "3", "x", "0"],
    ]
    last = json.loads(
        call("measure", rows, "--column", "text", "--fields", "id", "--format", "json").out.split("\n")[2]
    )
    assert (last["source"], last["S"], last["MLS"], last["row"], last["fields"]) == (rows, 0, None, 3, {"id": "3"})


def test_two_runs_of_parse_on_files_of_one_name_give_two_documents(call, write):
    runs = [call("parse", write("a.txt", text), "--format", "json").out for text in (ESSAY, "Owls hoot.")]
    assert [row["W"] for row in table(call("measure", write("both", "".join(runs))))] == ["16", "2"]
    rows = call("parse", write("a.csv", "id,text\n1,\n2,\n3,Owls hoot.\n"), "--column", "text", "--format", "json").out
    found = table(call("measure", write("both", rows * 2)))
    assert [(row["row"], row["W"]) for row in found] == [("1", "0"), ("2", "0"), ("3", "2")] * 2


def test_the_search_can_be_sent_to_a_process_that_is_not_forked(write, tmp_path):
    write("a.txt", ESSAY)
    write("p", "nouns: /^NN/ ># NP")
    program = "import multiprocessing, parserstats._cli as c; multiprocessing.set_start_method('spawn'); c.main()"
    command = [sys.executable, "-c", program, "measure", "a.txt", "--patterns", "p", "--jobs", "2"]
    assert subprocess.check_output(command, cwd=tmp_path).split() == [b"source,nouns", b"a.txt,2"]


def test_a_folder_of_trees_is_not_parsed_as_prose(call, write):
    for name, text in {"a.mrg": THREE, "README.txt": "Some trees.", "notes.txt": "By hand."}.items():
        write(f"bank/{name}", text)
    result = call("measure", "bank")
    assert ([row["S"] for row in table(result)], "notes.txt" in result.warnings[0]) == (["3"], True)
    assert [row["S"] for row in table(call("measure", "bank", "--input", "text"))] == ["1", "1"]


def test_trees_that_the_units_do_not_fit_draw_a_warning(call, write):
    bank = write("a.psd", "(IP-MAT (NP-SBJ (PRO Hann)) (VBDI svaf))\n" * 20)
    assert "Penn Treebank's labels" in call("measure", bank).warnings[0]
    record = {"tree": "(TOP (NN a) (NN b))", "tokens": ["a", "b"], "fallback": True}
    assert "1 of 1 sentence got a fallback" in call("measure", write("a", json.dumps(record))).warnings[0]


@pytest.mark.parametrize(
    "patterns",
    [
        "# Mine\n@ N /^NN/\n\nsubject: @NP $+ VP  # a comment\nbare noun = @NP\n  <: @N\nNNS : IN\n",
        "subject\t@NP $+ VP\r\nbare noun\t@NP <: /^NN/\r\nNNS : IN\r\n",
        '\ufeffPattern;Name;Notes\n@NP $+ VP;subject;x\n"@ N /^NN/; @NP <: @N";bare noun;\nNNS : IN;;\n',
    ],
)
def test_a_file_of_patterns_gives_the_columns(call, write, patterns):
    result = call("measure", write("a.mrg", THREE), "--patterns", write("p", patterns))
    assert (result.out, result.warnings) == ("source,subject,bare noun,NNS : IN\na.mrg,3,4,2\n", [])


@pytest.mark.parametrize(
    ("patterns", "message"),
    [
        ("a: NP\n\nb: NP < (PP\n", "p:3:9: this ( is never closed"),
        ("a: NP\n  < PP\n  <<<< DT\n", "p:3:3: there is no relation"),
        ("a: @M\n@ M NP < /(/\n", "p:2:10: this regular expression"),
        ("a: NP\na: VP\n", "p:2: the name 'a' is taken"),
        ("source: NP\n", "p:1: the name 'source' is taken"),
        ("a:\n", "p:1:"),
        ("name,pattern\na,NP <, DT\n", "p:2: this row has more cells"),
        ("# none\n", "p: there are no patterns"),
    ],
)
def test_a_bad_file_of_patterns_is_refused_before_anything_is_read(call, write, patterns, message):
    assert message in call("measure", "missing.txt", "--patterns", write("p", patterns), status=1).err


def test_a_users_label_that_no_tree_has_draws_a_warning(call, write):
    result = call("measure", write("a.mrg", THREE), "--patterns", write("p", "a: VP < NPP"))
    assert result.warnings == ["No tree has the label or word NPP."]
