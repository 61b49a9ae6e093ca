"""Lists of the k best trees."""

from itertools import pairwise

import nltk
import pytest

import parserstats as ps
from helpers import words_of
from parserstats._parsing import ranking

SHORT = [["Yes"], ["Owls", "hoot", "."], "I saw her duck .".split()]


def listed(model, words, k, **options):
    return [(tree.pformat(margin=10**6), tree.score) for tree in ps.Parser(model, k_best=k, **options).parse(words)]


def without_a_unary(tree):
    for position in tree.treepositions()[1:]:
        if isinstance(tree[position], nltk.Tree) and len(tree[position]) == 1 and tree[position].height() > 2:
            less = tree.copy(deep=True)
            less[position] = less[position][0]
            yield less


@pytest.mark.parametrize("preset", ["collins2", "collins3", "fast", "default"])
@pytest.mark.parametrize("beam", [None, 2000])
def test_a_shorter_list_is_the_start_of_a_longer_one(trained, held_out, preset, beam):
    for words in [*SHORT, *map(words_of, held_out[:6])]:
        twenty = listed(trained(preset), words, 20, beam=beam)
        assert len({text for text, _ in twenty}) == len(twenty)
        assert all(one >= other - 1e-9 for (_, one), (_, other) in pairwise(twenty))
        for k in (2, 5):
            assert listed(trained(preset), words, k, beam=beam) == twenty[:k]


@pytest.mark.parametrize("preset", ["collins2", "default"])
def test_a_list_begins_no_worse_than_the_single_best_tree(trained, held_out, preset):
    for words in map(words_of, held_out[:30]):
        assert listed(trained(preset), words, 2)[0][1] >= listed(trained(preset), words, 1)[0][1] - 1e-5


def test_wider_charts_continue_a_list_that_has_run_out(trained, monkeypatch):
    monkeypatch.setattr(ranking, "ENOUGH_DERIVATIONS", 1)
    model, words = trained("default"), "The bank closed .".split()
    narrow, long = listed(model, words, 40, beam=model.schema.search.beam), listed(model, words, 40)
    assert len(narrow) < len(long) == len(set(long)) == 40
    from_narrow = [entry for entry in narrow if entry in long]
    assert long[: len(from_narrow)] == from_narrow != []
    assert long == sorted(long, key=lambda entry: -round(entry[1], 6))


def test_a_tree_that_is_left_out_does_not_return_with_a_worse_score(model):
    words = "What is your name ?".split()
    best_scores = dict(listed(model, words, 200, beam=1e12, beam_size=0))
    shared = [(text, score) for text, score in listed(model, words, 20) if text in best_scores]
    assert len(shared) > 2
    assert all(score == pytest.approx(best_scores[text], abs=1e-3) for text, score in shared)


def test_only_a_few_trees_are_left_out_so_a_list_still_fills(trained, monkeypatch):
    model, words = trained("default"), ["Owls", "hoot", "."]
    rivals_first = listed(model, words, 100)
    monkeypatch.setattr(ranking, "MOST_LEFT_OUT", 0)
    everything = listed(model, words, 130)
    assert len(rivals_first) == 100
    assert rivals_first == [entry for entry in everything if entry in rivals_first] != everything[:100]


def test_rival_readings_come_before_needless_unary_phrases():
    def best(sentence, k):
        return [text for text, _ in listed(ps.english_model(), sentence.split(), k)]

    gave, duck = best("She gave the dog food .", 5), best("I saw her duck .", 10)
    assert any("(NP (DT the) (NN dog)) (NP (NN food))" in text for text in gave[:2])
    assert any("(S (NP (PRP her)) (VP (VB duck)))" in text for text in duck)
    assert all(text.startswith("(TOP (S (NP (PRP ") for text in gave + duck[:4])


@pytest.mark.parametrize("preset", ["collins2", "default"])
def test_no_early_tree_is_a_better_one_with_a_unary_phrase_put_in(trained, held_out, preset):
    def count_padded(**options):
        count = 0
        for words in [words for words in map(words_of, held_out[:30]) if len(words) > 9]:  # whose lists do not run out
            trees = [nltk.Tree.fromstring(text) for text, _ in listed(trained(preset), words, 5, **options)]
            count += sum(less in trees[:rank] for rank, tree in enumerate(trees) for less in without_a_unary(tree))
        return count

    assert count_padded() == 0 < count_padded(beam=1e5)
