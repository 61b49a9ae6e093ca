"""Training that starts from a model. test_sources.py holds the added counts to plain Python."""

import io
import json
import lzma
import pickle

import numpy as np
import pytest

import parserstats as ps
from helpers import ROOT, THREE, bytes_of, tagged_of, words_of
from parserstats._first_pass import schedule
from parserstats._first_pass.matrices import from_four_bits, in_four_bits
from parserstats._first_pass.scorer import FirstPassScorer
from parserstats._first_pass.stored import Network
from parserstats._model.contents import Contents
from parserstats._model.mapped import store_of
from parserstats._training import stages
from parserstats.preprocess import Node, read_tree, read_treebank
from parserstats.preprocess._trees.labels import category
from parserstats.preprocess._trees.node import fold

RELEASED = sorted((ROOT / "tests/data/releases").glob("*/*.model.xz"))
# A new word, tag and label, which all come first in sorted order.
NOVEL = "(TOP (S (NP (AAA !aardvarks)) (VP (VBD slept) (ABP (RB so) (RB soundly))) (. .)))"
SMALL = ps.Schema.preset("default").changed(first_pass={"width": 64, "layers": 1, "most_epochs": 8})


def flat(tree):
    return tree.pformat(margin=999)


def relabelled(tree, new_label):
    """A copy with other labels for its phrases."""
    return fold(
        tree, lambda node, children: Node(new_label(node.label) if children else node.label, children, node.word)
    )


def f1(model, gold, **options):
    parser = ps.Parser(model)
    return ps.evaluate(gold, [parser.parse_one(words_of(tree)) for tree in gold], **options).f1


@pytest.fixture(scope="module")
def tagging(training):
    """A model with a network and function tags."""
    return ps.train(training[::2], SMALL, function_tags=True)


def test_a_few_trees_teach_the_model_their_conventions(trained, training, held_out, caplog):
    own, gold = ([relabelled(t, lambda label: label.replace("PP", "ADPP")) for t in ts] for ts in (training, held_out))
    base, alone = trained("default"), ps.train(own[::12])
    caplog.clear()
    model = ps.train(own[::12], start=base)
    assert f1(model, gold) > max(f1(base, gold), f1(alone, gold)) + 3
    assert "lacks the phrase labels ADPP WHADPP" in caplog.text
    assert (model.schema, store_of(model).rules.text) == (base.schema, store_of(base).rules.text)


@pytest.mark.parametrize("path", RELEASED, ids=lambda path: f"{path.parent.name}/{path.name}")
def test_a_released_model_gains_words_tags_and_labels_and_keeps_what_it_knew(path, training, held_out, tmp_path):
    gold = training[::8]  # the model learned from a seventh of these
    (tmp_path / "old").write_bytes(lzma.decompress(path.read_bytes()))
    ps.train([*[read_tree(NOVEL)] * 10, *held_out[40:]], start=tmp_path / "old").save(tmp_path / "new")
    with ps.load(tmp_path / "old") as old:
        before, had_boundaries = f1(old, gold), bool(len(store_of(old).grammar_table("boundaries")))
    (tmp_path / "old").unlink()
    model = ps.load(tmp_path / "new")
    assert flat(ps.Parser(model).parse_one(words_of(read_tree(NOVEL)))).replace("-SBJ", "") == NOVEL
    assert f1(model, gold) > before
    assert bool(len(store_of(model).grammar_table("boundaries"))) == had_boundaries


def test_without_descent_the_network_scores_as_it_did(tagging, monkeypatch):
    """The new tags and labels fill more than the spare columns, so that those after them must move."""
    monkeypatch.setattr(schedule.Schedule, "rates", lambda *_: (0, 0, 0))
    odd = read_tree(f"(S {' '.join(f'(L{n}-SBJ (T{n} zorb))' for n in range(17))})")
    model = ps.train([odd] * 8, start=tagging)
    old, new = (Network.open(store_of(each)) for each in (tagging, model))
    assert new.own_labels > old.own_labels
    assert new.extra_labels[: len(old.extra_labels)] == old.extra_labels != new.extra_labels
    words = "The owl slept in the barn".split()
    scores = (FirstPassScorer(each).scores(words, list(range(6)), -np.inf) for each in (old, new))
    tags, spans, labels, heads = zip(*scores, strict=True)
    known_tags, known_labels = [new.tag_names.index(tag) for tag in old.tag_names], 1 + len(old.label_names)
    assert np.ptp(tags[1][:, known_tags] - tags[0], axis=1).max() < 1e-3  # the new tags take a little from all
    assert np.allclose(*spans, atol=1e-3)
    assert np.allclose(*heads, atol=1e-3)
    assert np.allclose(*(each[..., :known_labels] for each in labels), atol=1e-3)
    assert flat(ps.Parser(model).parse_one(words)) == flat(ps.Parser(tagging).parse_one(words))


def test_vectors_come_back_from_four_bits():
    vectors = np.random.RandomState(0).uniform(-1, 1, (50, 32)).astype(np.float32)
    integers, scales = in_four_bits(vectors)
    assert (np.abs(from_four_bits(integers, scales) - vectors) <= 0.5001 * scales).all()


def test_trees_without_function_tags_do_not_teach_that_there_are_none(tagging, training, held_out):
    plain = [relabelled(tree, category) for tree in training[1::2]]
    before = f1(tagging, held_out, function_tags=True)
    assert f1(ps.train(plain, start=tagging), held_out, function_tags=True) > before
    mixed = ps.train(training[::2], SMALL, weighted=[(plain, 2)], function_tags=True)
    assert f1(mixed, held_out, function_tags=True) > before - 3


def test_function_tags_are_added_to_a_model_with_or_without_any(tagging, trained, training, held_out):
    own, gold = (
        [relabelled(t, lambda label: label.replace("-SBJ", "-NOM")) for t in ts] for ts in (training, held_out)
    )
    assert f1(ps.train(own[1::4], start=tagging), gold, function_tags=True) > f1(tagging, gold, function_tags=True) + 5
    for base in map(trained, ["default", "collins2"]):
        model = ps.train(training[::4], start=base, function_tags=True)
        assert f1(model, held_out, function_tags=True) > f1(base, held_out, function_tags=True) + 8


def test_an_adapted_model_is_adapted_again_and_lists_its_sources(run, call, write, tmp_path):
    first = run("train", write("owls.mrg", THREE), "--from", "english", "-o", "one")
    assert "Starting from english.model" in first.err
    assert "lacks" not in first.err
    write("more/odd.mrg", NOVEL)
    second = run("train", "--weighted", "more", 0.5, "--from", "one", "-o", "two")
    assert "Added 1 tree, with 1 new word, 1 new tag and 1 new phrase label." in second.err
    assert "lacks the tag AAA and the phrase label ABP." in second.err
    facts, english = json.loads(call("info", "two", "--json").out), ps.english_model().info()
    assert [tuple(source.values()) for source in facts["sources"]] == [
        *(tuple(source.values()) for source in english["sources"]),
        ("owls.mrg", "treebank", 3, 13, 1, True),
        ("more", "treebank", 1, 5, 0.5, True),
    ]
    assert facts["credit"] == english["credit"]
    assert facts["tags"] == sorted([*english["tags"], "AAA"])
    assert facts["phrase_labels"] == ["ABP", *english["phrase_labels"]]
    assert {"NP", "SBAR"} <= set(english["phrase_labels"]) - {"NPB", "NP-A", "NN"}
    shown = call("info", "two").out
    assert "added treebank more: 1 tree, 5 tokens, weight 0.5\n" in shown
    assert "phrase labels   ABP ADJP" in shown
    assert len(store_of(ps.load(tmp_path / "two")).sources) == 2
    assert sorted(path.name for path in tmp_path.iterdir()) == ["more", "one", "owls.mrg", "two"]


def test_the_result_does_not_depend_on_the_jobs_or_on_how_marks_are_spelled(tagging, held_out):
    penn = "(S (`` ``) (NP-SBJ (NNS Owls)) ('' '') (VP (VBP hoot)) (. .))"
    curly = penn.replace(" ``)", " “)").replace(" '')", " ”)")
    own = read_tree(curly)
    one, two = (ps.train([*held_out, tree], start=tagging, jobs=n) for tree, n in ((read_tree(penn), 1), (own, 2)))
    assert [one.word_tags(quote) for quote in ("``", "“")] == [two.word_tags(quote) for quote in ("``", "“")]
    assert bytes_of(two) == bytes_of(ps.train([*held_out, own], start=pickle.loads(pickle.dumps(tagging))))
    assert tagged_of(own)[0] == ("“", "``")


def test_the_layout_and_the_calibration_stay_unless_they_are_asked_for(training, held_out):
    base = ps.train(training[::2], "collins2", layout="succinct", calibrate=True)
    kept, changed = ps.train(held_out, start=base), ps.train(training[1::2], start=base, layout="table", calibrate=True)
    assert (kept.info()["layout"], changed.info()["layout"]) == ("succinct", "table")
    old, same, new = (store_of(each).file.metadata["calibration"] for each in (base, kept, changed))
    assert old == same != new


def test_sentence_probabilities_and_samples_follow_the_added_trees(trained):
    base, own = trained("default"), [read_tree(NOVEL.replace("slept", verb)) for verb in ("slept", "said", "rose")]
    model, words = ps.train(start=base, weighted=[(own * 10, 0.5)]), words_of(own[0])
    assert 0 > model.sentence_log_probability(words) > base.sentence_log_probability(words) + 10
    assert any("!aardvarks" in tree.leaves() for tree in model.sample(50, seed=1))


def test_a_pruned_model_can_be_adapted_even_on_punctuation_alone(trained):
    small = ps.prune(trained("default"), 0.9 * trained("default").info()["bytes"] / 1e6)
    model = ps.train(io.StringIO("( (S (, ,) (. .)))"), start=small)
    assert ps.Parser(model).parse_one(["Owls", "hoot"])[0].label() == "S"


def test_a_damaged_start_is_refused_before_any_tree_is_read(trained, call, write, tmp_path, monkeypatch):
    whole, contents = bytes_of(trained("default")), Contents.of(store_of(trained("default")).file)
    monkeypatch.setattr(stages, "train_model", lambda *_: pytest.fail("training began"))
    contents.sections["first_pass/hashes"] = b"four"
    write("out", whole)
    for name, data, cause in [
        ("short", whole[:-9], "cut off"),
        ("trees", THREE, "not a model"),
        ("altered", contents.sealed().to_bytes(), "inconsistent"),
    ]:
        refusal = call("train", "missing.mrg", "--from", write(name, data), "-o", "out", status=1).err
        assert refusal.startswith(f"Error: {name}: ")
        assert cause in refusal
    assert "No such file" in call("train", "missing.mrg", "--from", "englsh", "-o", "out", status=1).err
    assert "also an input" in call("train", "missing.mrg", "--from", "out", "-o", "out", status=1).err
    assert (tmp_path / "out").read_bytes() == whole


@pytest.mark.parametrize(
    "flag", ["--preset=fast", "--smoothing=fixed", "--head-rules=r", "--learn-rules", "--schema=s"]
)
def test_a_start_fixes_the_schema_and_the_rules(flag, call, model):
    assert "cannot be used with --from" in call("train", "a.mrg", "--from", "english", flag, "-o", "m", status=2).err
    with pytest.raises(ValueError, match="start fixes the schema"):
        ps.train([read_tree(NOVEL)], "fast", start=model)


def test_an_extra_root_in_only_some_trees_draws_a_warning(training, caplog):
    wrapped = [Node("TOP", [Node("S", tree.children)]) for tree in training[:40]]
    ps.train([*training[:100], *wrapped], "collins2")
    assert "the top phrase only holds another with the same label" in caplog.text
    caplog.clear()
    one, two = (ps.train(training[:100], "collins2", weighted=[(each, 0.5)]) for each in (wrapped, training[:40]))
    assert "only holds another" not in caplog.text
    assert bytes_of(one) == bytes_of(two)


def test_two_hundred_trees_of_genia_improve_the_english_model(corpora):
    own = list(read_treebank(corpora / "treebanks/genia/train.mrg"))
    gold = [Node("TOP", tree.children[0].children) for tree in own[1000:]]
    assert f1(ps.train(own[:1000:5], start=ps.english_model()), gold) > f1(ps.english_model(), gold) + 1
