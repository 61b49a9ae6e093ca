"""What format version 3 can hold: weights, added counts, pruned counts and further distributions."""

import math
from functools import partial

import numpy as np
import pytest

import parserstats as ps
from helpers import adapted, bytes_of, counts_of, events_of, model_of, pruned, total_over_outcomes, words_of
from parserstats._building.writing import for_publishing
from parserstats._counting.counts import Counts
from parserstats._model.mapped import store_of
from parserstats._schema.fields import role_of
from parserstats.preprocess import read_tree
from reference_estimator import FLOOR
from reference_sources import ReferenceSource, estimate

SCHEMAS = {way: ps.Schema.preset("collins2").smoothed(way) for way in ("fixed", "fitted", "witten-bell")}
SAID = ps.Unary("VP", "S", "said", "VBD")
# A new word that comes first in order, a new tag, a new label and a new frame.
NOVEL = read_tree("(S (NP-SBJ (AAA !aardvarks)) (VP (VBD said) (NP (NN so)) (NP (NN so)) (NP (NN so)) (ABP (RB so))))")
WIDE = {"head:wide": {"levels": [["parent.bare", "word.known"], ["parent.bare"]], "smoothing": "kneser-ney"}}

every_smoothing = pytest.mark.parametrize("schema", SCHEMAS.values(), ids=SCHEMAS)


@pytest.fixture(scope="module")
def parts(training):
    """Three sets of trees, and some to score: a few of each, and a few of none."""
    first, second, third = training[::15], [*training[1::30], *[NOVEL] * 6], training[2::30]
    return first, second, third, [*first[::20], *second[::20], *third[::20], *training[3::300], NOVEL]


def weighing(trees, weight=1):
    return [(tree, weight) for tree in trees]


def check_against(model, sources, trees):
    """Every factor of the trees has the plain estimate, and a fitted distribution sums to one in its context."""
    checked, all_events = 0, [(event, [role for role, _ in event._factors()]) for event in events_of(model, trees)]
    for name, stored in store_of(model).distributions.items():
        constants = [[source.constants for source in level.sources] for level in stored.levels]
        plain = partial(estimate, sources, stored.schema, constants=constants)
        events = [event for event, roles in all_events if roles.count(role_of(name)) == 1]
        events = events[:: len(events) // 60 + 1]
        ids = model.encode(events, name)
        for event, found in zip(events, np.exp(model.score_ids(name, ids)), strict=True):
            starts = {FLOOR, *(stored.space.shares() if stored.space else ())}  # the sums check which is the context's
            fields = dict(event._factors())[role_of(name)]
            assert any(math.isclose(found, plain(fields, probability=start)) for start in starts), (name, event)
            checked += 1
        for context in ids[::20] if stored.space else ():
            assert total_over_outcomes(model, name, context) == pytest.approx(1, abs=1e-9), name
    assert checked > 400


@every_smoothing
def test_weighted_counts_give_the_plain_estimates(parts, schema):
    first, second, third, scored = parts
    weighted = [(first, 1), (second, 0.2), (third, 2.5)]
    model = model_of(Counts.sum([counts_of(trees, schema).weighted(weight) for trees, weight in weighted]))
    check_against(model, [ReferenceSource([pair for each in weighted for pair in weighing(*each)], schema)], scored)


def test_a_weight_does_not_spoil_the_fit_as_repeating_the_trees_does(training, held_out):
    counts = counts_of(training, SCHEMAS["fitted"])
    plain, heavy, repeated = map(model_of, (counts, counts.weighted(3), Counts.sum([counts] * 3)))
    events = [event for event in events_of(plain, held_out) if isinstance(event, ps.Unary | ps.Subcat)]
    plain_score, heavy_score, repeated_score = (
        each.log_probabilities(events).sum() for each in (plain, heavy, repeated)
    )
    assert heavy_score == pytest.approx(plain_score, rel=0.01)
    assert repeated_score < 1.1 * plain_score
    assert heavy.explain(SAID).counts[:3] == tuple(3 * count for count in plain.explain(SAID).counts[:3])


def test_weighted_models_merge_exactly_and_a_weight_of_one_changes_nothing(parts):
    first, second = (counts_of(trees, SCHEMAS["fitted"]) for trees in parts[:2])
    merged = ps.merge([model_of(first.weighted(1)), model_of(second.weighted(0.3))])
    assert bytes_of(merged) == bytes_of(model_of(Counts.sum([second.weighted(0.3), first])))
    assert bytes_of(model_of(first.weighted(1))) == bytes_of(model_of(first))
    for weight in (0, -1, 1e-4, math.nan, math.inf):
        with pytest.raises(ValueError, match="a weight must be from"):
            first.weighted(weight)


@pytest.mark.parametrize(("way", "layout"), [("fixed", "succinct"), ("fitted", "trie"), ("witten-bell", "table")])
def test_added_counts_back_off_to_the_models_own(parts, way, layout):
    schema = SCHEMAS[way]
    first, second, third, scored = parts
    base = model_of(counts_of(first, schema), layout)
    base = ps.Model(for_publishing(store_of(base).file, mergeable=False))  # as the English model is
    model = adapted(adapted(base, counts_of(second, schema)), counts_of(third, schema).weighted(0.5))
    own = ReferenceSource(weighing(first), schema)
    check_against(model, [own, ReferenceSource(weighing(second) + weighing(third, 0.5), schema, own.frequent)], scored)
    assert len(store_of(model).sources) == 2
    assert model.info()["trees"] == len(first) + len(second) + len(third)


@every_smoothing
def test_every_id_survives_additions_and_the_new_ones_parse(parts, schema):
    first, second, _, _ = parts
    base = model_of(counts_of(first, schema))
    model = adapted(base, counts_of(second, schema))
    words = sorted({word for tree in first for word in words_of(tree)})
    assert list(map(model.word_id, words)) == list(map(base.word_id, words))
    assert model.labels[: len(base.labels)] == base.labels
    assert store_of(model).symbols.frames[: len(store_of(base).symbols.frames)] == store_of(base).symbols.frames
    assert model.word_id("!aardvarks") > max(map(base.word_id, words))
    assert model.frame_id(["NP-A"] * 3) > base.frame_id(["NP-A"] * 3) == -1
    assert model.word_tags("!aardvarks") == {"AAA": 6}
    assert "!aardvarks" in model.outcomes(ps.Emission("x", "AAA", None, None))
    tree = ps.Parser(model).parse_one(words_of(NOVEL))
    assert tree.pformat(margin=999) == f"(TOP {NOVEL.children[0]})".replace("-SBJ", "")
    assert tree.log_probability == pytest.approx(model.score(NOVEL))


def test_a_network_finds_its_columns_by_name_when_tags_and_labels_are_added(trained, held_out):
    """ADJP becomes a tag, and comes before the others. The new tags fill more than the columns that were spare."""
    base = trained("default")
    odd = read_tree(f"(S (ADJP zorb) (ABP {' '.join(f'(T{n} zorb{n})' for n in range(17))}))")
    model = adapted(base, counts_of([odd] * 6, base.schema))
    assert store_of(model).lexicon.tags[:9] != store_of(base).lexicon.tags[:9]
    for words in map(words_of, held_out[:5]):
        old, new = ps.Lattice(base, words), ps.Lattice(model, words)
        for old_tags, new_tags in zip(old.tags, new.tags, strict=True):
            assert new_tags == pytest.approx(old_tags, abs=1e-4)
        assert np.array_equal(new.span_scores, old.span_scores)
        assert np.array_equal(new.label_scores, old.label_scores)
        assert new.label_columns == old.label_columns
    assert ps.Lattice(model, [("zorb3", "T3")]).best_tags == list(model.word_tags("zorb3")) == ["T3"]


def test_added_counts_make_their_own_kind_of_tree_likelier(sample_trees):
    half, schema = len(sample_trees) // 2, SCHEMAS["fitted"]
    base, own, new = (
        model_of(counts_of(sample_trees[:half], schema)),
        sample_trees[half::2],
        sample_trees[half + 1 :: 8],
    )
    model = adapted(base, counts_of(own, schema))
    events = [event for event in events_of(base, new) if isinstance(event, ps.Unary | ps.Subcat)]
    assert model.log_probabilities(events).sum() > 0.95 * base.log_probabilities(events).sum()


def test_an_explanation_shows_each_source_and_follows_its_formula(parts):
    first, second, _, _ = parts
    base = pruned(model_of(counts_of(first, SCHEMAS["fitted"])), lambda counts: counts > 1)
    model = adapted(base, counts_of(second, base.schema).weighted(0.5))
    explanation = model.explain(SAID)
    (factor,) = explanation.factors
    assert [level.added for level in factor.levels] == [True, False] * 3
    assert explanation.counts[3:6] == base.explain(SAID).counts[:3]
    assert "in the added trees" in str(explanation)
    probability = factor.base
    for level in reversed(factor.levels):
        own = level.weight * (level.numerator - level.discount) / (level.denominator or 1)
        probability = own + level.backoff * probability
    assert probability == pytest.approx(model.probability(SAID))


def test_an_adapted_model_merges_as_all_its_trees(parts):
    first, second, third = (counts_of(trees, SCHEMAS["fitted"]) for trees in parts[:3])
    merged = ps.merge([adapted(model_of(first), second), model_of(third)])
    assert bytes_of(merged) == bytes_of(model_of(Counts.sum([first, second, third])))


@every_smoothing
def test_pruned_counts_give_their_probability_to_the_level_below(parts, schema):
    """The second step keeps counts of 2, and so keeps some outcomes at a level and drops them at the one below."""
    first, second, third, scored = parts
    whole = model_of(Counts.sum([counts_of(first, schema), counts_of(third, schema).weighted(0.3)]))
    own = ReferenceSource(weighing(first) + weighing(third, 0.3), schema)
    small = pruned(whole, lambda count: count > 1)
    own.prune(lambda count: count > 1)
    check_against(small, [own], scored)
    assert small.info()["counts"] < whole.info()["counts"] / 2
    with pytest.raises(ps.InputError, match="cannot be merged"):
        ps.merge([small, whole])

    model = pruned(adapted(small, counts_of(second, schema)), lambda count: count % 2 == 0)
    own.prune(lambda count: count % 2 == 0)
    check_against(model, [own, ReferenceSource(weighing(second), schema, own.frequent)], scored)


@every_smoothing
def test_pruning_nothing_changes_no_table(parts, schema):
    model = model_of(counts_of(parts[0], schema))
    expected = for_publishing(store_of(model).file, mergeable=False).to_bytes()
    assert bytes_of(pruned(model, lambda count: count > 0)) == expected


def test_further_distributions_give_the_plain_estimates_and_change_no_parse(parts):
    first, _, _, scored = parts
    many = {f"modifier_word:{n}": {"levels": [["modifier_tag", "word"], ["modifier_tag"]], "b": n} for n in range(1, 9)}
    schema = SCHEMAS["fixed"].changed(distributions=WIDE | many)
    model, plain = ps.train(first, schema), ps.train(first, SCHEMAS["fixed"])
    check_against(model, [ReferenceSource(weighing(first), schema)], scored)
    assert sum(model.outcomes(SAID, "head:wide").values()) == pytest.approx(1)
    for words in map(words_of, scored):
        assert ps.Parser(model).parse_one(words) == ps.Parser(plain).parse_one(words)


def test_models_merge_on_the_distributions_that_they_share(parts, caplog):
    first, second, _, _ = parts
    narrow, wide = SCHEMAS["fixed"].changed(name="mine"), SCHEMAS["fixed"].changed(name="mine", distributions=WIDE)
    assert bytes_of(ps.merge([ps.train(first, wide), ps.train(second, wide)])) == bytes_of(
        ps.train(first + second, wide)
    )
    merged = ps.merge([ps.train(first, wide), ps.train(second, narrow)])
    assert bytes_of(merged) == bytes_of(ps.train(first + second, narrow))
    assert "lacks 'head:wide'" in caplog.text


def test_a_further_distribution_needs_a_role_and_room():
    with pytest.raises(ps.SchemaError, match="there is no distribution 'wide:head'"):
        SCHEMAS["fixed"].changed(distributions={"wide:head": {"levels": [[]]}})
    with pytest.raises(ps.SchemaError, match="the limit is 63"):
        SCHEMAS["fixed"].changed(distributions={f"head:{n}": {"levels": [[]]} for n in range(50)})
