"""The teacher in scripts/teacher, on a tiny encoder with random weights."""

import gzip
import importlib
import os
import shutil
import subprocess
import sys
from itertools import combinations, product
from types import SimpleNamespace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import parserstats as ps
from helpers import ROOT, THREE, random_trees
from parserstats.preprocess import read_treebank

torch = pytest.importorskip("torch", reason="the extra `teacher` is not installed")
transformers = pytest.importorskip("transformers", reason="the extra `teacher` is not installed")

COMPOUNDS = "".join(
    f"Some {number}-year-old owls hoot.\n" for number in range(30)
)  # some are split at their hyphens too
OPTIONS = ["--batch", "24", "--rate", "0.003", "--frozen-layers", "0"]


@pytest.fixture(scope="module")
def scripts():
    torch.set_num_threads(1)
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(ROOT / "scripts/teacher")
        names = ("teach", "fine_tuning", "labelling", "network", "pieces", "spans")
        yield SimpleNamespace(**{name: importlib.import_module(name) for name in names})


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """With a treebank, and an encoder whose pieces are letters."""
    folder = tmp_path_factory.mktemp("teacher")
    (folder / "three.mrg").write_text(THREE, "utf-8")
    letters = "abcdefghijklmnopqrstuvwxyz"
    pieces = ["[PAD]", "[UNK]", "[CLS]", "[SEP]", "[MASK]", *".'\"()", *letters, *(f"##{each}" for each in letters)]
    transformers.BertTokenizer({piece: number for number, piece in enumerate(pieces)}).save_pretrained(folder / "tiny")
    torch.manual_seed(0)
    sizes = {"hidden_size": 32, "num_hidden_layers": 1, "num_attention_heads": 2, "intermediate_size": 32}
    transformers.BertModel(transformers.BertConfig(vocab_size=len(pieces), **sizes)).save_pretrained(folder / "tiny")
    return folder


@pytest.fixture(scope="module")
def train(scripts, folder):
    def train(name, passes, *options):
        files = [str(folder / "three.mrg"), "--encoder", str(folder / "tiny"), "-o", str(folder / name)]
        scripts.teach.main(["train", *files, "--passes", str(passes), *OPTIONS, *options])
        return folder / name

    return train


@pytest.fixture(scope="module")
def teacher(train):
    return train("teacher", 30)


@given(random_trees(["NN", "VB"], ["NP", "NP-SBJ", "S"], st.just("a")))
def test_a_tree_comes_back_from_its_spans(scripts, tree):
    assert str(scripts.spans.tree_of(*scripts.spans.example_of(tree))) == str(tree)


@pytest.mark.parametrize("seed", range(10))
def test_the_best_spans_are_those_of_an_exhaustive_search(scripts, seed):
    gains = np.random.default_rng(seed).normal(size=(5, 5)).astype(np.float32)
    spans = [span for span in combinations(range(5), 2) if span != (0, 4)]
    choices = ([span for span, kept in zip(spans, flags, strict=True) if kept] for flags in product([0, 1], repeat=9))
    trees = (each for each in choices if not any(a < c < b < d for (a, b), (c, d) in product(each, each)))
    best = max(trees, key=lambda each: sum(gains[span] for span in each))
    assert sorted(scripts.spans.best_spans(gains)) == sorted([*best, (0, 4)])


def test_each_token_finds_its_pieces(scripts, folder):
    tokenizer = transformers.AutoTokenizer.from_pretrained(folder / "tiny")
    ids, firsts, lasts = scripts.pieces.pieces_of(["``", "do", "n't", "-LRB-", "go", "''"], tokenizer)
    pieces = tokenizer.convert_ids_to_tokens(ids)
    found = [" ".join(pieces[first : last + 1]) for first, last in zip(firsts, lasts, strict=True)]
    assert found == ['"', "d ##o", "##n ' t", "(", "g ##o", '"']


def test_two_marks_in_a_row_have_a_space_between_them_so_that_they_share_no_piece(scripts):
    def tokenizer(text, **_):
        texts.append(text)
        return {"input_ids": [0, 0], "offset_mapping": [(0, 0), (0, 0)]}

    texts = []
    scripts.pieces.pieces_of(["``", "Go", ",", "''", "we", "said", "-LRB-", "twice", "-RRB-", "."], tokenizer)
    assert texts == ['"Go, " we said (twice) .']


def test_it_learns_tags_labels_and_function_tags(scripts, teacher, folder, capsys):
    gold = list(read_treebank(folder / "three.mrg"))
    sentences = [scripts.spans.example_of(tree).words for tree in gold]
    trees = scripts.labelling.parsed(scripts.network.Teacher.load(teacher), [*sentences, ["owl"] * 200])
    assert [tree and str(tree) for tree in trees] == [*map(str, gold), None]
    scripts.teach.main(["evaluate", str(teacher), str(folder / "three.mrg")])
    assert "F1 100.00, and 100.00 for the function tags" in capsys.readouterr().out


def test_interrupted_training_ends_with_the_same_weights(scripts, train, monkeypatch):
    def interrupt(*_):
        raise KeyboardInterrupt

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):  # noqa: PT012
        patch.setattr(scripts.teach, "_report", interrupt)
        train("resumed", 3)
    with pytest.raises(SystemExit, match="other trees or options"):
        train("resumed", 4)
    whole, resumed = (torch.load(train(name, 3) / "weights.pt", weights_only=True) for name in ("whole", "resumed"))
    assert all(torch.equal(whole[name], resumed[name]) for name in whole)
    with pytest.raises(SystemExit, match="already has a teacher"):
        train("whole", 3)


def test_labelling_goes_on_from_the_shards_that_it_has(scripts, teacher, tmp_path, monkeypatch):
    monkeypatch.setattr(scripts.labelling, "SHARD", 2)
    (tmp_path / "text").write_text("Owls hoot. Mice hide (in barns). Owls hoot. The café serves tea.", "utf-8")
    command = ["label", str(teacher), str(tmp_path / "text"), "-o", str(tmp_path / "trees")]
    scripts.teach.main(command)
    first, second = sorted((tmp_path / "trees").glob("*.mrg.gz"))
    written, identity = second.read_bytes(), first.stat().st_ino
    second.unlink()
    scripts.teach.main(command)
    assert (second.read_bytes(), first.stat().st_ino) == (written, identity)
    assert gzip.decompress(written).startswith(b"# Model-labelled")
    sentences = sorted(" ".join(scripts.spans.example_of(tree).words) for tree in read_treebank([first, second]))
    assert sentences == ["Mice hide -LRB- in barns -RRB- .", "Owls hoot .", "The café serves tea ."]
    (tmp_path / "text").write_text("Other text.")
    with pytest.raises(SystemExit, match="another teacher or text"):
        scripts.teach.main(command)


def test_one_command_builds_an_english_model_and_goes_on_from_its_files(folder, write, tmp_path):
    write("masc/owls.mrg", THREE), write("craft/owls.tree", THREE)
    write("text/story.txt", "Zorbles hoot at the moon.\nWrite to ada@owls.invalid about it.\n" + COMPOUNDS)
    write("small.toml", 'extends = "fast"\n[first_pass]\nmost_epochs = 3\n')
    command = [sys.executable, ROOT / "scripts/english/build.py", "masc", "craft", "text", "work", "-o", "out.model"]
    command += ["--encoder", folder / "tiny", "--schema", "small.toml"]
    options = {"cwd": tmp_path, "env": os.environ | {"OMP_NUM_THREADS": "1"}, "check": True}
    subprocess.run(command, **options)
    written = (tmp_path / "out.model").read_bytes()
    with ps.load(tmp_path / "out.model") as model:
        assert [source["weight"] for source in model.info()["sources"]] == [1, 3, 0.5]
        assert model.word_tags("Zorbles")
        assert len(list((tmp_path / "work" / "tidied").iterdir())) == 2
        assert not model.word_tags("ada@owls.invalid")
        assert "RoBERTa" in model.info()["credit"]
        words = "The company sold it .".split()
        assert "-SBJ" not in str(ps.Parser(model).parse_one(words))
        assert "-SBJ" in str(ps.Parser(model, function_tags=True).parse_one(words))
    shutil.rmtree(tmp_path / "masc"), shutil.rmtree(tmp_path / "text")
    subprocess.run(command, **options)
    assert (tmp_path / "out.model").read_bytes() == written
