"""The chart search: its agreement with the model's own events, its beams, its retries and its limits."""

import math
from itertools import islice

import pytest

import parserstats as ps
from helpers import tagged_of, words_of
from parserstats._model.mapped import store_of
from parserstats._parsing import decoder
from parserstats._parsing.options import Options
from parserstats._parsing.pipeline import Pipeline
from parserstats._scoring.tree_events import events_in
from parserstats._search_space.attempts import attempts_for
from parserstats.preprocess import Node, read_tree
from parserstats.preprocess._events.extraction import Extractor
from parserstats.preprocess._events.records import Records


def with_search(model, **settings):
    """A copy of a model that searches differently."""
    copy = type(model)(store_of(model).file)
    store_of(copy).schema = model.schema.changed(search=settings)
    return copy


@pytest.mark.parametrize("preset", ["collins1", "collins2", "collins3", "fast", "default", "chained"])
def test_a_parses_probability_is_the_product_of_its_own_events(trained, training, held_out, preset):
    chained = ps.Schema.preset("collins2").changed(chain_tags=True)
    model = ps.train(training, chained) if preset == "chained" else trained(preset)
    parser, table, checked = Pipeline(model, Options()).decoder, store_of(model).transformer.label_table, 0
    attempts = attempts_for(model.schema, keep_alternatives=True)
    for gold in held_out:
        parser.read(words_of(gold), None, False, {})
        if (found := parser.search(attempts)).is_whole:
            parser.posteriors.fill(found.edges, 1)
            most_expected = parser.tree([parser.posteriors.best_expected_tree(0.3)])
            for made in (parser.tree(found.edges), most_expected, *islice(parser.runners_up(found.edges[0]), 2)):
                records = Records()
                Extractor(table, records, model.schema.chain_tags).add(made.tree, made.leaves)
                total = model.log_probabilities(events_in(records, table.conventions)).sum()
                assert made.log_probability == pytest.approx(total)
                checked += 1
    assert checked > 3 * len(held_out)


@pytest.mark.parametrize(
    "sentence",
    [
        "The company sold the building .",
        "Be careful .",
        "We waited ... and they left .",
        "If it rains , we want to leave next week .",
    ],
)
def test_score_gives_a_printed_parse_its_probability(model, sentence):
    tree = ps.Parser(model).parse_one(sentence.split())
    assert model.score(read_tree(str(tree))) == pytest.approx(tree.log_probability)


@pytest.mark.parametrize("preset", ["collins2", "default"])
def test_the_cache_changes_nothing(trained, held_out, preset):
    parsers = [ps.Parser(trained(preset), cache_size=size) for size in (0, 4, 2**18)]
    results = [
        [(t, t.log_probability) for t in map(parser.parse_one, map(words_of, held_out[::3]))] for parser in parsers
    ]
    assert results[0] == results[1] == results[2]
    assert parsers[0].cache_info().hits == 0
    assert parsers[2].cache_info().hit_rate > 0.25


@pytest.mark.parametrize(("preset", "least"), [("collins1", 80), ("collins2", 80), ("collins3", 80), ("default", 83)])
def test_accuracy_on_held_out_sentences(trained, held_out, preset, least):
    parser = ps.Parser(trained(preset))
    assert ps.evaluate(held_out, [parser.parse_one(words_of(tree)) for tree in held_out]).f1 > least


def test_a_narrower_search_does_less_and_finds_no_better(model, held_out):
    def effort(**options):
        parser = ps.Parser(model, **options)
        total = sum(parser.parse_one(tagged_of(tree)).log_probability for tree in held_out[::2])
        return total, sum(parser.cache_info())

    wide = effort(beam=1e5, beam_size=0)
    for narrow in (effort(beam=50, beam_size=0), effort(beam=1e5, beam_size=20)):
        assert narrow[0] < wide[0]
        assert narrow[1] < wide[1]


def test_the_comma_constraint():
    """A phrase with a comma inside must end at another comma, or end the sentence."""
    common, rare = "(TOP (S (X (A a) (, ,) (B b)) (C c)))", "(TOP (S (A a) (, ,) (Y (B b) (C c))))"
    model = ps.train(map(read_tree, [common] * 9 + [rare] * 3), "collins2")
    for constraint, expected in ((False, common), (True, rare)):
        assert ps.Parser(model, comma_constraint=constraint).parse_one(list("a,bc")).pformat() == expected


def test_the_comma_constraint_spares_a_label_that_breaks_it_in_the_treebank():
    common, rare = "(TOP (S (X (A a) (, ,) (B b)) (C c)))", "(TOP (S (A a) (, ,) (Y (B b) (C c))))"
    keeps_it = "(TOP (S (C c) (X (A a) (, ,) (B b))))"
    for obeying, expected in ((0, common), (150, common), (250, rare)):
        model = ps.train(map(read_tree, [common] * 9 + [rare] * 3 + [keeps_it] * obeying), "collins2")
        assert ps.Parser(model).parse_one(list("a,bc")).pformat() == expected
        assert ps.Parser(model, comma_constraint=True).parse_one(list("a,bc")).pformat() == rare


def test_model_3_prints_its_traces_on_request(trained):
    words = ["The", "book", "that", "she", "wrote", "was", "long", "."]
    shown, hidden = (ps.Parser(trained("collins3"), traces=traces).parse_one(words) for traces in (True, False))
    assert "(VP (VBD wrote) (NP (-NONE- *T*)))" in shown.pformat(margin=999)
    assert hidden.leaves() == words


@pytest.mark.parametrize("traces", [True, False])
@pytest.mark.parametrize("sentence", ["The book that she wrote was long .", "The man who sold the house left ."])
def test_a_parse_with_a_gap_scores_as_the_parser_scored_it(trained, sentence, traces):
    model = trained("collins3")
    tree = ps.Parser(model, traces=traces).parse_one(sentence.split())
    assert any(isinstance(event, ps.Gap) for event in model.events(read_tree(str(tree))))
    assert model.score(read_tree(str(tree))) == pytest.approx(tree.log_probability)


def test_fragments_when_no_parse_exists():
    model = ps.train([Node("S", [Node("A", word="a"), Node("B", word="b")])], "collins2")
    tree = ps.Parser(model, keep_tags=True).parse_one([("a", "A"), ("b", "B"), ("a", "A")])
    assert (tree.fallback, tree.fallback_reason) == (True, "no parse")
    assert tree.pformat() == "(TOP (S (A a) (B b)) (A a))"


def test_a_wide_coarse_beam_finds_the_same_trees_as_none(trained, held_out):
    wide = {"beam": 1e16, "beam_size": 0, "any_modifier": True}
    models = [with_search(trained("default"), coarse_beam=ratio, **wide) for ratio in (1e12, 0)]
    sentences = [words for words in map(words_of, held_out) if len(words) < 16]
    coarse, plain = ([ps.Parser(model).parse_one(words).score for words in sentences[:20]] for model in models)
    assert coarse == pytest.approx(plain)


def work_and_f1(model, gold):
    pipeline, work, trees = Pipeline(model, Options()), 0, []
    for words in map(words_of, gold):
        trees.append(pipeline.parse(words)[0].tree)
        work += pipeline.decoder._search.work
    return work, ps.evaluate(gold, trees).f1


@pytest.mark.parametrize(
    ("preset", "setting", "share"), [("default", {"coarse_beam": 0}, 0.9), ("collins2", {"like_collins": True}, 0.5)]
)
def test_an_outside_estimate_saves_work_and_costs_little(trained, held_out, preset, setting, share):
    work, f1 = work_and_f1(trained(preset), held_out)
    plain_work, plain_f1 = work_and_f1(with_search(trained(preset), **setting), held_out)
    assert work < share * plain_work
    assert f1 > plain_f1 - 1


def test_a_frequent_word_may_take_a_new_tag_that_the_first_pass_favours(trained, held_out):
    model, new = trained("default"), []
    for tree in held_out:
        lattice = ps.Lattice(model, words_of(tree))
        for place, tags in zip(lattice.words, lattice.tags, strict=True):
            word = lattice.forms[place]
            if not model.is_rare(word):
                new += [score for tag, score in tags.items() if tag not in model.word_tags(word)]
    assert 0 < len(new) < len(held_out)
    assert min(new) > math.log(0.1)
    assert max(new) == 0


def test_the_tags_around_a_phrase_decide_what_the_model_cannot():
    """The verb's phrase is likelier to be X, but before the tag D it is always Y. The model does not see that tag."""
    shapes = {"(S (Z ({} (V v) (B b))) (C c))": ("X", 24), "(S (Z ({} (V v) (B b))) (D d))": ("Y", 20)}
    trees = [read_tree(shape.format(label)) for shape, (label, times) in shapes.items() for _ in range(times)]
    model = ps.train(trees, "collins2", learn_rules=False)

    def label(tokens, tag_weight):
        tree = ps.Parser(with_search(model, like_collins=True, tag_weight=tag_weight)).parse_one(tokens)
        return tree[0][0][0].label()

    assert [label(list("vbc"), 1), label(list("vbd"), 1), label(list("vbd"), 0)] == ["X", "Y", "X"]


def test_where_the_tagger_has_no_say_a_collins_preset_scores_by_probability_alone(model, held_out):
    for tree in held_out[:10]:
        tagged, untagged = (ps.Parser(model).parse_one(tokens(tree)) for tokens in (tagged_of, words_of))
        assert tagged.score == pytest.approx(tagged.log_probability)
        assert untagged.score != pytest.approx(untagged.log_probability)
        unguided = ps.Parser(with_search(model, tag_weight=0)).parse_one(words_of(tree))
        assert unguided.score == pytest.approx(unguided.log_probability)


def test_a_trees_score_does_not_depend_on_the_beam(model):
    usual, exhaustive = (
        ps.Parser(model, beam=beam).parse_one("The bank closed .".split()) for beam in (None, math.inf)
    )
    assert (usual, usual.score) == (exhaustive, pytest.approx(exhaustive.score))


def test_a_constraint_is_met_whatever_the_tags_around_it(model, held_out):
    def unmet(model):
        parser, sentences = ps.Parser(model), [words for words in map(words_of, held_out) if len(words) > 6]
        return sum(len(parser.parse_one(words, constraints=[(1, 4, "S")]).unmet_constraints) for words in sentences)

    assert unmet(model) <= unmet(with_search(model, like_collins=True)) < 10


def test_a_sentence_that_fails_in_a_narrow_beam_is_tried_again(model, held_out):
    model = with_search(model, like_collins=True)  # or the beam could not be so narrow
    pipeline, retried = Pipeline(model, Options(beam=2)), 0
    for words in map(words_of, held_out[:20]):
        assert not pipeline.parse(words)[0].fallback
        retried += not pipeline.decoder.search(attempts_for(model.schema, beam=2)[:1]).is_whole
    assert retried > 3


@pytest.mark.parametrize(
    ("preset", "limit"),
    [
        ("collins2", (decoder, "MAX_EDGES", 1500)),
        ("default", (decoder, "MAX_EDGES", 500)),
        ("default", ("parserstats._search_space.attempts.WORK_PER_TOKEN", 20)),
    ],
)
def test_a_sentence_that_fills_the_chart_gets_its_fragments(trained, monkeypatch, preset, limit):
    model, words = trained(preset), "The company sold the old building to a bank ;".split() * 12
    monkeypatch.setattr(*limit)
    tree = ps.Parser(model).parse_one(words)
    assert (tree.fallback_reason, tree.leaves()) == ("chart full", words)
    assert tree.log_probability < -100
    assert "(NP (DT the) (JJ old) (NN building))" in tree.pformat(margin=10**6)


def test_a_chart_with_no_room_at_all_still_gives_every_token(model, monkeypatch):
    monkeypatch.setattr(decoder, "MAX_EDGES", 1)
    tree = ps.Parser(model, confidence=True).parse_one(["Owls", "hoot", "."])
    assert (tree.fallback_reason, tree.leaves()) == ("chart full", ["Owls", "hoot", "."])


@pytest.mark.parametrize("wrong", [{"k_best": None}, {"beam": "wide"}, {"beam_size": 1.5}, {"cache_size": -1}])
def test_a_bad_option_is_named(model, wrong):
    with pytest.raises(ValueError, match=next(iter(wrong))):
        ps.Parser(model, **wrong)


def test_a_retry_lets_any_phrase_be_the_whole_sentence():
    trees = [read_tree("(S (NP (NP (NNS owls)) (PRN (-LRB- -LRB-) (NP (NNS birds)) (-RRB- -RRB-))) (VP (VBP hoot)))")]
    tree = ps.Parser(ps.train(trees * 30)).parse_one(["-LRB-", "birds", "-RRB-"])
    assert (tree[0].label(), tree.fallback) == ("PRN", False)


def test_twin_rules_change_no_probability(training, held_out):
    apart, twinned = (
        ps.Parser(ps.train(training, ps.Schema.preset("collins2").changed(search={"like_collins": on})), beam=1e6)
        for on in (True, False)
    )
    sentences = [tree.pos() for tree in map(apart.parse_one, map(words_of, held_out)) if len(tree.leaves()) < 14]
    pairs = [(apart.parse_one(tagged), twinned.parse_one(tagged)) for tagged in sentences]
    alike = [(one, other) for one, other in pairs if one == other]
    assert len(alike) > 0.8 * len(pairs) > 10
    assert [one.log_probability for one, _ in alike] == pytest.approx([other.log_probability for _, other in alike])


@pytest.mark.parametrize(("preset", "share"), [("collins2", 1), ("default", 1.15)])
def test_the_narrowest_beam_loses_little_to_retries(trained, held_out, preset, share):
    def look_ups(beam):
        parser = ps.Parser(trained(preset), beam=beam)
        assert all(map(parser.parse_one, map(words_of, held_out)))
        return sum(parser.cache_info())

    assert look_ups(1) < share * look_ups(None)


def test_two_labels_of_a_unary_chain_each_get_their_bonus_however_many_labels_there_are():
    others = [f"(S (L{n:02} (T{n} w{n})) (V v))" for n in range(40)]
    chains = [f"(S (L{n:02} (L00 (N n{n}))) (V v))" for n in (31, 32, 33)]
    schema = ps.Schema.preset("default").changed(first_pass={"width": 32, "most_epochs": 60})
    model = ps.train(map(read_tree, (others + chains * 3) * 6), schema, head_rules=ps.Rules.default())
    for n in (31, 32, 33):
        tree, lattice = ps.Parser(model).parse_one([f"n{n}", "v"]), ps.Lattice(model, [f"n{n}", "v"])
        assert tree.pformat() == f"(TOP (S (L{n} (L00 (N n{n}))) (V v)))"
        phrases = [(0, 1, "L00"), (0, 1, f"L{n}"), (0, 2, "S")]
        bonuses = [lattice.phrase_guidance[start, end, lattice.label_columns[label]] for start, end, label in phrases]
        assert min(bonuses) > 0
        assert tree.score - tree.log_probability == pytest.approx(sum(bonuses), abs=1e-4)
