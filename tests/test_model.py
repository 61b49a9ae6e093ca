"""Counts and probabilities, against the plain Python model."""

import dataclasses
import math
import pickle
from functools import cache
from itertools import permutations

import numpy as np
import pytest

import parserstats as ps
from helpers import ROOT, bytes_of, words_of
from parserstats._building.writing import for_publishing
from parserstats._counting.spelling_features import spelling_of
from parserstats._model.contents import Contents
from parserstats._model.mapped import store_of
from parserstats._schema.fields import NONE
from parserstats._scoring.tree_events import priors_of
from parserstats._training import shards
from parserstats.preprocess import read_tree
from reference_estimator import ReferenceModel, tagger_events

SAID = ps.Unary(head="VP", parent="S", word="said", tag="VBD")
CUSTOM = ps.Schema.preset("collins2").changed(
    rare_below=3,
    chain_tags=True,
    distributions={"modifier": {"levels": [["parent", "side", "previous", "word.known"], ["parent", "side"]], "b": 2}},
)


@pytest.fixture(scope="module")
def reference(training):
    return cache(lambda preset: ReferenceModel(training, ps.Schema.preset(preset)))


def all_events(model, trees):
    events = [event for tree in trees for event in model.events(tree)]
    tagged = [
        event for tree in trees for event in tagger_events(store_of(model).recorder.transformer.transform(tree).tokens)
    ]
    return [*events, *priors_of(events), *tagged]


def check_against(model, reference, trees):
    events = all_events(model, trees)
    np.testing.assert_allclose(model.probabilities(events), list(map(reference.probability, events)), rtol=1e-9)
    for event in events[::7]:
        for factor, (name, fields) in zip(model.explain(event).factors, event._factors(), strict=True):
            found = [(level.numerator, level.denominator, level.diversity) for level in factor.levels]
            assert found == reference.levels(name, fields)


@pytest.mark.parametrize("preset", ["collins1", "collins2", "collins3"])
@pytest.mark.parametrize("layout", ["table", "trie", "succinct"])
def test_counts_and_probabilities_equal_a_naive_count(training, held_out, reference, preset, layout):
    check_against(ps.train(training, preset, layout=layout), reference(preset), held_out + training[::30])


def test_a_schema_of_ones_own(training, held_out, tmp_path):
    (tmp_path / "mine.toml").write_text(CUSTOM.to_toml())
    model = ps.train(training, ps.Schema.read(tmp_path / "mine.toml"))
    assert model.schema == CUSTOM
    check_against(model, ReferenceModel(training, CUSTOM), held_out)


def test_an_explanation_has_nine_counts_and_three_weights(model):
    explanation = model.explain(SAID)
    assert (len(explanation.counts), len(explanation.weights)) == (9, 3)
    probability = 1e-19
    for level in reversed(range(3)):
        n, d, _ = explanation.counts[3 * level : 3 * level + 3]
        probability += explanation.weights[level] * (n / d - probability)
    assert model.probability(SAID) == pytest.approx(probability) == explanation.probability


def test_the_whole_distribution_of_a_context(model):
    outcomes = model.outcomes(SAID)
    assert next(iter(outcomes)) == "VP"
    assert 0.99 < sum(outcomes.values()) <= 1
    assert outcomes["S"] == pytest.approx(model.probability(dataclasses.replace(SAID, head="S")))
    subject = ps.Dependency(
        modifier="NP-A", modifier_word="she", modifier_tag="PRP", side="left", frame=("NP-A",), **vars(SAID)
    )
    both = model.outcomes(subject)["NP-A", "PRP", False, False] * model.outcomes(subject, "modifier_word")["she"]
    assert both == pytest.approx(model.probability(subject))


def test_batches_of_ids_and_the_cache(training, held_out):
    model = ps.train(training, "collins2")
    events = [e for e in all_events(model, held_out) if isinstance(e, ps.Unary) and e.parent != "TOP"]
    ids = model.encode(events, "head")
    first, misses = model.score_ids("head", ids), model.cache_info().misses
    assert np.array_equal(model.score_ids("head", ids.astype(np.int64)), first)
    assert model.cache_info().misses - misses < misses / 10
    np.testing.assert_allclose(np.exp(first), [model.explain(event).probability for event in events])
    assert model.score_ids("head", [[2**40, -5, 10**6, 2**31 - 1]]) == pytest.approx(math.log(1e-19))
    with pytest.raises(ValueError, match="a column for each"):
        model.score_ids("head", ids[:, :2])


def test_spelling_suggests_tags(model):
    for word, tag in [("zorbing", "VBG"), ("Zorbia", "NNP"), ("zorbly", "RB"), ("1,234.5", "CD")]:
        assert next(iter(model.outcomes(ps.Spelling("NN", word)))) == tag


@pytest.mark.parametrize(
    ("word", "first", "shape", "ending"),
    [
        ("owl", True, 0, "\0owl"),
        ("1-2.5", False, 7, "-0.0"),
        ("H2O", False, 10, "\0h0o"),
        ("Élan", False, 12, "élan"),
        ("Barn-owl", True, 17, "-owl"),
        ("eOwl😀", False, 20, "owl😀"),
    ],
)
def test_the_spelling_features_that_model_files_hold(word, first, shape, ending):
    lower_tag = NONE if word == word.lower() else 99
    assert spelling_of(word, first, {word.lower(): 99}.get) == (shape, lower_tag, *map(ord, reversed(ending)))


def test_a_users_spelling_finds_the_treebanks():
    model = ps.train([read_tree(r"(NP (CD 1\/2) (-LRB- -LRB-) (NN f-LRB-x-RRB-) (NN café))")], "collins2")
    spellings = {"1/2": "1\\/2", "(": "-LRB-", "f(x)": "f-LRB-x-RRB-", "cafe\u0301": "café"}
    for ours, theirs in spellings.items():
        assert model.word_id(ours) == model.word_id(theirs) != model.word_id("unseen")


@pytest.mark.parametrize("preset", ["collins1", "collins2", "collins3"])
def test_merging_equals_training_on_all_the_trees(training, trained, preset):
    parts = [ps.train(training[start::7], preset, layout="succinct") for start in range(7)]
    assert bytes_of(ps.merge(parts)) == bytes_of(trained(preset))


def test_a_first_pass_is_not_merged(trained, held_out, caplog):
    merged = ps.merge([trained("default")] * 2)
    assert "cannot be merged" in caplog.text
    assert not merged.info()["first_pass"]
    assert merged.explain(SAID).counts[0] == 2 * trained("default").explain(SAID).counts[0]
    assert ps.Parser(merged).parse_one(words_of(held_out[0])).leaves() == words_of(held_out[0])
    with pytest.raises(ps.InputError, match="differ in complements"):
        ps.merge([trained("collins1"), trained("collins2")])


def test_models_of_different_releases_merge_alike_in_either_order(caplog):
    paths = [ROOT / "tests/data/formats" / name for name in ("1/trie.model", "2/trie.model", "3/trie.model")]
    merged = [ps.merge(order) for order in permutations(paths)]
    assert len(set(map(bytes_of, merged))) == 1
    assert merged[0].schema.search == ps.Schema.preset("collins2").search != ps.load(paths[0]).schema.search
    assert "different search settings" in caplog.text
    assert ps.merge([paths[0]] * 2).schema == ps.load(paths[0]).schema


def test_models_of_different_names_merge_alike_in_either_order(training):
    schema = ps.Schema.preset("collins2")
    models = ps.train(training[:9], schema), ps.train(training[9:20], schema.changed(name="mine", search={"beam": 9}))
    assert bytes_of(ps.merge(models)) == bytes_of(ps.merge(models[::-1]))
    assert ps.merge(models).info()["preset"] == "collins2 + mine"


def test_merge_says_what_is_wrong_with_its_models(model, training):
    with pytest.raises(TypeError, match="a list of models or paths, not one model"):
        ps.merge(model)
    with pytest.raises(ps.InputError, match=r"the schemas collins2 and collins2, changed .*differ in distributions"):
        ps.merge([model, ps.train(training[:20], "collins2", smoothing="fitted")])


@pytest.mark.parametrize("preset", ["collins3", "default"])
def test_shards_and_jobs_change_no_byte(training, trained, monkeypatch, preset):
    expected = bytes_of(trained(preset))
    monkeypatch.setattr(shards, "LOCAL_SHARD", 90)
    monkeypatch.setattr(shards, "SENT_SHARD", 200)
    assert bytes_of(ps.train(training, preset, jobs=1 + (preset == "default"))) == expected


@pytest.mark.parametrize("preset", ["collins3", "default"])
def test_counting_in_blocks_changes_no_byte(training, trained, monkeypatch, preset):
    expected = bytes_of(trained(preset))
    monkeypatch.setattr(shards, "TREES_IN_BLOCK", 37)
    assert bytes_of(ps.train(training, preset)) == expected


def test_models_pickle_by_path(training, tmp_path):
    model = ps.train(training[:50], "collins2")
    assert pickle.loads(pickle.dumps(model)).probability(SAID) == model.probability(SAID)
    model.save(tmp_path / "m")
    pickled = pickle.dumps(ps.load(tmp_path / "m"))
    assert len(pickled) < 500
    assert pickle.loads(pickled).probability(SAID) == model.probability(SAID)
    ps.train(training[:9], "collins2").save(tmp_path / "m")
    with pytest.raises(ps.FormatError, match="changed since it was pickled"):
        pickle.loads(pickled)


def test_a_closed_model_raises(model_file):
    with ps.load(model_file) as model:
        parser, tagger = ps.Parser(model), ps.Tagger(model)
        parser.parse_one(["Owls"])
    for use in (
        lambda: model.probability(SAID),
        model.info,
        lambda: parser.parse_one(["a"]),
        lambda: tagger.tag(["a"]),
    ):
        with pytest.raises(ValueError, match="closed"):
            use()


def test_a_published_model_has_its_credit_and_cannot_be_merged(model, held_out, tmp_path):
    contents = Contents.of(for_publishing(store_of(model).file, mergeable=False))
    contents.metadata["credit"] = "Trees by the owls."
    contents.sealed().save(tmp_path / "small.model")
    small = ps.load(tmp_path / "small.model")
    assert store_of(small).credit == "Trees by the owls."
    assert small.info()["bytes"] < model.info()["bytes"]
    assert [small.score(tree) for tree in held_out[:9]] == [model.score(tree) for tree in held_out[:9]]
    with pytest.raises(ps.InputError, match=r"small\.model.*without the events of its rare words"):
        ps.merge([model, small])


def test_a_new_model_is_marked_so_that_earlier_releases_refuse_it(model):
    assert model._file.version == 3


def test_an_event_too_wide_for_a_cache_key_is_scored_alike(training, held_out):
    word_fields = ["word", "word.known", "modifier_word", "modifier_word.known"]
    labels = [
        f"{name}{view}" for name in ("parent", "head", "modifier", "previous") for view in ("", ".bare", ".gapless")
    ]
    fields = ["kind", *labels, "tag", "modifier_tag", *word_fields]
    levels = [fields[:size] for size in (len(fields), 15, 8, 1)]
    schema = ps.Schema.preset("collins2").changed(distributions={"mark_tag": {"levels": levels}})
    model = ps.train(training[::3], schema)
    assert math.prod(level.added.range for level in store_of(model).distributions["mark_tag"].levels) > 2**128
    check_against(model, ReferenceModel(training[::3], schema), held_out[::3])
