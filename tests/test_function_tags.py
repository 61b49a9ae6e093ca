"""Function tags that a first pass helps to choose."""

import re
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

import parserstats as ps
from helpers import bytes_of, words_of
from parserstats._first_pass.extra_labels import ExtraLabels
from parserstats._first_pass.scorer import FirstPassScorer
from parserstats._first_pass.stored import Network
from parserstats._first_pass.training_set import TrainingSet
from parserstats._function_tags.classifier import Classifier
from parserstats._function_tags.examples import Examples
from parserstats._function_tags.stored import FunctionTags, function_tagger
from parserstats._model.mapped import store_of
from parserstats._parsing.options import Options
from parserstats._parsing.pipeline import Pipeline
from parserstats._training.building import without_fields
from parserstats._training.shards import Workers, count_events
from parserstats.preprocess import read_tree
from parserstats.preprocess._readers.treebank import Treebank
from parserstats.preprocess._trees.labels import category
from parserstats.preprocess._trees.node import bottom_up

SCHEMA = ps.Schema.preset("function-tags").changed(first_pass={"most_epochs": 12})
OWL = "The owl slept in the barn .".split()


@pytest.fixture(scope="module")
def helped(training):
    return ps.train(training, SCHEMA, function_tags=True)


def phrases_of(tree):
    return [node for node in bottom_up(tree) if node.children]


def test_extra_labels_go_to_the_words_of_phrases_that_the_sentence_has():
    trees = [read_tree("(S (`` ``) (NP (NNS Owls)) (, ,) (VP (VBP eat) (NP (NNS mice))) (. .))")] * 3
    rules = ps.Rules.default()
    counts = count_events(Treebank(trees, rules=rules), SCHEMA, rules, Workers()).counts
    plain = TrainingSet.of(counts.examples, counts.symbols, SCHEMA.first_pass)
    rows = np.array([(0, 0, 3), (1, 3, 6), (1, 4, 5), (0, 1, 4), (0, 2, 3)], np.int32)  # the last two are no phrases
    extra = ExtraLabels(("a", "b"), rows, np.array([2, 3, 0]), np.ones(3, bool))
    more = TrainingSet.of(counts.examples, counts.symbols, SCHEMA.first_pass, extra=extra)
    own = plain.spans[: len(plain.spans) // 3].tolist()
    found = [more.spans[first : first + count].tolist() for _, first, _, count in more.sentences]
    assert found == [[*own, [16, 0, 0], [17, 1, 2]], [*own, [17, 2, 2]], own]
    assert more.labels == 18


def test_the_network_learns_whole_labels_and_tags_which_the_search_does_not_read(helped):
    network = Network.open(store_of(helped))
    assert {"NP", "NP-SBJ", "-SBJ", "PP-TMP", "-TMP"} <= set(network.extra_labels)
    assert FirstPassScorer(network).labels == network.own_labels < network.shape.labels
    assert (network.shape.width, network.shape.layers, network.shape.hidden) == (128, 3, 96)
    assert helped.schema == SCHEMA


def test_function_tags_choose_their_preset_only_in_place_of_the_default(training, run, write, tmp_path):
    own = ps.Schema.preset("default").changed(search={"beam": 1e5}, first_pass={"layers": 1, "word_swaps": 0})
    assert ps.train(training[:20], own, function_tags=True).schema == own
    assert ps.train(training[:20], "fast", function_tags=True).schema == ps.Schema.preset("fast")
    run("train", write("bank.mrg", "\n".join(map(str, training[:5]))), "--function-tags", "-o", "m")
    assert ps.load(tmp_path / "m").schema == ps.Schema.preset("function-tags")


def test_a_network_with_extra_labels_gives_its_tags_twice_the_weight(training, monkeypatch):
    def trainer(shape, state, training_set, noise, **options):
        found.append(training_set.tag_weight)
        raise InterruptedError

    found = []
    monkeypatch.setattr("parserstats._first_pass.descent.Trainer", trainer)
    for function_tags in (False, True):
        with pytest.raises(InterruptedError):
            ps.train(training, SCHEMA, function_tags=function_tags)
    assert found == [1, 2]


def test_sentences_are_kept_only_for_a_first_pass(training):
    kept, bare = (Examples.of(training[:5], ps.Rules.default(), flag) for flag in (True, False))
    assert (len(kept.phrase_counts), sum(kept.phrase_counts)) == (5, len(kept.labels))
    assert (bare.features, bare.labels, len(bare.phrases)) == (kept.features, kept.labels, 0)


def test_the_network_chooses_well_alone_and_better_with_the_perceptron(helped, held_out):
    pipeline, store = Pipeline(helped, Options()), store_of(helped)
    stored, names = FunctionTags.open(store), Network.open(store).extra_labels

    def f1(weights, extra_labels):
        classifier, trees = Classifier(stored.choices, weights, extra_labels), []
        for gold in held_out:
            trees.append(tree := pipeline.parse(words_of(gold))[0].tree)
            for phrase in phrases_of(tree):
                phrase.label = category(phrase.label)
            classifier.relabel(tree, pipeline.decoder.first_pass, pipeline.decoder.lattice.word_tokens())
        return ps.evaluate(held_out, trees, function_tags=True).f1

    zeros = np.zeros_like(stored.weights)
    assert f1(zeros, names) > f1(zeros, ()) + 5
    parsed = [pipeline.parse(words_of(gold))[0].tree for gold in held_out]
    assert ps.evaluate(held_out, parsed, function_tags=True).f1 == f1(stored.weights, names) > f1(zeros, names)


def test_the_model_is_the_same_for_any_jobs_and_survives_repacking(helped, training):
    assert bytes_of(ps.train(training, SCHEMA, function_tags=True, jobs=2)) == bytes_of(helped)
    repacked = ps.Model(without_fields(store_of(helped), ["verb"]))
    assert Network.open(store_of(repacked)).extra_labels == Network.open(store_of(helped)).extra_labels
    assert function_tagger(store_of(ps.merge([helped]))) is None


def test_a_small_treebank_has_the_usual_network_and_the_perceptron_alone(training):
    tagging, plain = (ps.train(training[:40], SCHEMA, function_tags=flag) for flag in (True, False))
    assert np.array_equal(*(Network.open(store_of(model)).members[0]["output"].values for model in (tagging, plain)))
    assert ps.Parser(tagging).parse_one(OWL)[0, 0].label() == "NP-SBJ"


def has_function_tags(model, **options):
    return "NP-SBJ" in str(ps.Parser(model, **options).parse_one(OWL))


def test_a_model_that_was_trained_for_them_gives_them_unless_it_is_told_not_to(helped, call, write):
    assert [has_function_tags(helped, function_tags=each) for each in (None, True, False)] == [True, True, False]
    helped.save("m")
    text = write("owl.txt", " ".join(OWL))
    assert "NP-SBJ" in call("parse", text, "-m", "m").out
    assert "NP-SBJ" not in call("parse", text, "-m", "m", "--no-function-tags").out


def test_the_english_model_gives_them_only_on_request(call, write):
    english = ps.english_model()
    assert [has_function_tags(english, function_tags=each) for each in (None, True, False)] == [False, True, False]
    text = write("owl.txt", " ".join(OWL))
    plain, tagged = (call("parse", text, "--resume", "shards", *flags).out for flags in ([], ["--function-tags"]))
    assert plain != tagged
    assert plain == re.sub(r"(?<=[A-Z])-[A-Z]{3}", "", tagged)
    assert "no place" in call("parse", text, "--function-tags", "--format", "collins", status=2).err


def test_a_model_that_is_adapted_from_english_gives_them_unasked_only_if_it_is_trained_for_them(training):
    plain, tagged = (ps.train(training[:3], start=ps.english_model(), function_tags=each) for each in (False, True))
    assert not has_function_tags(plain)
    assert has_function_tags(plain, function_tags=True)
    assert has_function_tags(tagged)


def test_a_model_without_them_refuses_to_give_them(model, model_file, call, write):
    with pytest.raises(ValueError, match="has not learned function tags"):
        ps.Parser(model, function_tags=True)
    error = call("parse", write("owl.txt", "Owls."), "-m", model_file, "--function-tags", status=1).err
    assert f"{model_file}: this model has not learned function tags" in error
    with pytest.raises(ValueError, match="True, False or None"):
        ps.Parser(model, function_tags="yes")


def test_each_of_the_best_parses_has_function_tags(helped):
    parses = Pipeline(helped, Options(k_best=3)).parse(OWL)
    assert len({str(parse.tree) for parse in parses}) == 3
    assert all("(NP-SBJ (DT The) (NN owl))" in str(parse.tree) for parse in parses)


def test_each_piece_of_a_long_sentence_has_function_tags_and_meets_its_constraints(helped):
    (parse,) = Pipeline(helped, Options()).parse(OWL * 40, constraints=[(0, 2, "NP"), (273, 275, "NP")])
    assert (parse.fallback_reason, parse.unmet_constraints) == ("too long", ())
    labels = {(start, end): node.label for node, start, end in parse.tree.spans()}
    assert labels[0, 2] == labels[273, 275] == "NP-SBJ"


@pytest.mark.parametrize("tokens", [["."], [",", "``", ","], ["owl"], ["owl"] * 250])
def test_odd_sentences_keep_their_tokens(helped, tokens):
    assert words_of(Pipeline(helped, Options()).parse(tokens)[0].tree) == tokens


def test_a_trace_does_not_shift_the_words_that_the_network_is_asked_about(helped):
    pipeline, store = Pipeline(helped, Options()), store_of(helped)
    stored = FunctionTags.open(store)
    alone = Classifier(stored.choices, np.zeros_like(stored.weights), Network.open(store).extra_labels)
    tree = pipeline.parse(OWL)[0].tree
    phrases = phrases_of(tree)
    labels = []
    for traces in (0, 3):
        tree.children[:0] = [read_tree("(-NONE- *T*)") for _ in range(traces)]
        for phrase in phrases:
            phrase.label = category(phrase.label)
        alone.relabel(tree, pipeline.decoder.first_pass, pipeline.decoder.lattice.word_tokens())
        labels.append([phrase.label for phrase in phrases])
    assert labels[0] == labels[1]
    assert labels[0][0] == "NP-SBJ"


def test_threads_give_the_same_function_tags(helped, held_out):
    pipeline, sentences = Pipeline(helped, Options()), list(map(words_of, held_out))

    def parsed(tokens):
        return str(pipeline.parse(tokens)[0].tree)

    with ThreadPoolExecutor(3) as pool:
        assert list(pool.map(parsed, sentences)) == list(map(parsed, sentences))


@pytest.mark.parametrize("added", [1, 16, 1000])
def test_extra_labels_that_do_not_fit_the_network_are_refused(helped, added, monkeypatch):
    sizes = store_of(helped).file.metadata["first_pass"]
    monkeypatch.setitem(sizes, "extra_labels", sizes["extra_labels"] + ["X"] * added)
    with pytest.raises(ps.InputError, match="first pass"):
        Network.open(store_of(helped))
