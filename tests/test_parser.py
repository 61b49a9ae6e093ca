"""The parser and the tagger as their users meet them."""

import copy
import pickle
from concurrent.futures import ThreadPoolExecutor
from xml.etree import ElementTree

import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st

import parserstats as ps
from helpers import THREE, tagged_of, tokens, words_of
from parserstats.preprocess import Node, read_tree


@pytest.fixture(scope="module", params=["collins2", "collins3", "default"])
def parser(trained, request):
    return ps.Parser(trained(request.param))


@given(words=st.lists(tokens, min_size=1, max_size=12))
def test_the_leaves_are_the_tokens(parser, words):
    tree = parser.parse_one(words)
    assert tree.label() == "TOP"
    assert tree.leaves() == words
    assert tree.head_word in words


@pytest.mark.parametrize(
    "sentence", ["Owls", ". , ``", "zzq qqz zqz", "😀 😀", "猫 が 鳴く", "OWLS HOOT AT NIGHT", "f(x) :) ( \\ )", "\\"]
)
def test_odd_sentences_print_so_that_they_read_back(parser, sentence):
    text = str(parser.parse_one(sentence.split()))
    assert len(nltk.Tree.fromstring(text).leaves()) == len(read_tree(text).leaves()) == len(sentence.split())


@pytest.mark.parametrize("length", [249, 250, 251])
def test_the_length_limit(trained, held_out, length):
    words = [word for tree in held_out for word in words_of(tree)][:length]
    tree = ps.Parser(trained("default")).parse_one(words)
    assert tree.leaves() == words
    assert (tree.fallback_reason == "too long") == (length > 250)


def test_bad_options_are_named(model):
    with pytest.raises(ValueError, match="k_best must be a whole number"):
        ps.Parser(model, k_best=None)


def test_constraints_are_met_or_reported(caplog):
    parser, words = ps.Parser(), "She saw the man with the telescope .".split()
    for end in (4, 7):
        tree = parser.parse_one(words, constraints=[(2, end, "NP"), (4, 7, None)])
        assert " ".join(words[2:end]) in [phrase.text for phrase in tree.phrases("NP")]
        assert tree.unmet_constraints == ()
    assert caplog.text == ""
    assert parser.parse_one(words, [(2, 4, "XP")]).unmet_constraints == ((2, 4, "XP"),)
    assert "cannot make XP of 'the man'" in caplog.text
    with pytest.raises(ps.InputError, match="cross"):
        parser.parse_one(words, [(0, 3, None), (2, 5, None)])


def test_each_phrase_has_its_confidence():
    words = "She saw the man with the telescope .".split()
    tree = ps.Parser(confidence=True).parse_one(words)
    assert all(0 < phrase.confidence <= 1 for phrase in tree.phrases())
    assert tree[0][0].confidence > 0.9
    assert len({phrase.confidence for phrase in tree.phrases()}) > 1
    assert tree.log_probability <= tree.total_log_probability < 0
    assert ps.Parser().parse_one(words)[0].confidence is None


def test_foreign_tags_draw_one_warning(model, caplog):
    parser = ps.Parser(model)
    for _ in range(2):
        parser.parse_one([("The", "DET"), ("owl", "NN")])
    assert caplog.text.count("lacks the tags of 1 token, so they cannot guide it: DET.") == 1


def test_supplied_tags_bind_rare_words_or_all(parser):
    sentence = [("the", "VBZ"), ("zorb", "JJ"), ("the", "NEW")]
    assert [tag for _, tag in parser.parse_one(sentence).pos()] == ["DT", "JJ", "DT"]
    assert ps.Parser(parser.model, keep_tags=True).parse_one(sentence).pos() == sentence


@pytest.mark.parametrize(
    ("sentence", "error", "message"),
    [
        ("Owls hoot", TypeError, "a list of tokens"),
        (["Owls", ""], ValueError, "token 2"),
        (["Owls", " "], ValueError, "token 2"),
        (["a b"], ValueError, "white space"),
        (["Owls", 3], TypeError, "token 2 must be a string"),
    ],
)
def test_bad_tokens_are_refused(model, sentence, error, message):
    for use in (ps.Parser(model).parse_one, ps.Tagger(model).tag):
        with pytest.raises(error, match=message):
            use(sentence)


def test_nltks_interfaces(model, held_out):
    parser, tagger, words = ps.Parser(model, k_best=3), ps.Tagger(model), words_of(held_out[0])
    assert isinstance(parser, nltk.parse.api.ParserI)
    assert isinstance(tagger, nltk.tag.api.TaggerI)
    best = parser.parse_all(words)
    assert (len(set(map(str, best))), [tree.rank for tree in best]) == (3, [1, 2, 3])
    assert [tree.score for tree in best] == sorted((tree.score for tree in best), reverse=True)
    assert [list(trees) for trees in parser.parse_sents([words, []])] == [best, []]
    assert parser.parse_one(words) == best[0]
    assert parser.parse_one([]) is None
    assert tagger.tag_sents([words, []]) == [tagger.tag(words), []]
    assert tagger.accuracy(list(map(tagged_of, held_out))) > 0.9


def test_trees_carry_their_facts_and_draw_themselves(model):
    tree = ps.Parser(model).parse_one(["The", "<b>", "said", "so", "."])
    assert tree == nltk.Tree.fromstring(str(tree))
    assert nltk.Tree.fromstring(str(tree)) == tree
    for same in (tree, tree.copy(), copy.deepcopy(tree), pickle.loads(pickle.dumps(tree))):
        assert (same.head_word, same[0][0].head_word, same.fallback) == ("said", "<b>", False)
        assert same.log_probability == tree.log_probability < 0
    assert "<b>" in ElementTree.fromstring(tree._repr_svg_()).itertext()


def test_one_parser_serves_many_threads_and_pickles(parser, held_out):
    sentences = list(map(words_of, held_out))
    expected = list(map(parser.parse_one, sentences))
    with ThreadPoolExecutor(6) as pool:
        assert list(pool.map(parser.parse_one, sentences)) == expected
    assert pickle.loads(pickle.dumps(parser)).parse_one(sentences[0]) == expected[0]


@pytest.mark.parametrize("preset", ["fast", "default"])
@pytest.mark.parametrize("size", [1, 3, 10])
def test_a_tiny_treebank_s_model_knows_its_own_trees(preset, size, training):
    trees = training[:size]
    parser = ps.Parser(ps.train(trees, preset))
    assert ps.evaluate(trees, [parser.parse_one(words_of(tree)) for tree in trees]).f1 > 90


@pytest.mark.parametrize("preset", ["collins1", "collins2", "collins3", "default"])
def test_three_sentences_make_a_model_that_parses(preset):
    model = ps.train(map(read_tree, THREE.splitlines()), preset)
    tree = ps.Parser(model).parse_one(["Owls", "hoot", "."])
    assert tree.pformat() == "(TOP (S (NP (NNS Owls)) (VP (VBP hoot)) (. .)))"


OTHER = """
(frase (sn (det el) (N-A gato)) (sv (V-g come) (sn (N-A pan))) (punto .))
(frase (sn (N-A Ana)) (sv (sv (V-g canta)) (coma ,) (y y) (sv (V-g come))) (punto .))
(frase (sn (det la) (N-A vaca)) (sv (V-g canta)) (punto .))
"""
OTHER_RULES = "%pruned punto\n%punctuation coma\n%conjunctions y\n%verbs V-g\nfrase left sv\nsv left V-g sv\n* right"


@pytest.mark.parametrize("preset", ["collins3", "default"])
@pytest.mark.parametrize("own_rules", [True, False])
def test_another_label_set(caplog, preset, own_rules):
    trees = list(map(read_tree, OTHER.strip().split("\n")))
    model = ps.train(trees * 6, preset, head_rules=ps.Rules.parse(OTHER_RULES) if own_rules else None)
    summary = (
        "rule for sn, so their head is their last"
        if own_rules
        else "rules were learned from the trees, for frase, sn, sv"
    )
    assert caplog.text.count(summary) == caplog.text.count("--head-rules") == 1
    for tree in trees:
        assert ps.Parser(model).parse_one(words_of(tree)).pformat(margin=999) == str(tree)


@pytest.mark.parametrize("preset", ["collins2", "default"])
def test_there_is_no_cap_on_labels_or_tags(preset):
    trees = [Node(f"P{n}", [Node(f"T{n}", word=f"w{n}"), Node("X", word="x")]) for n in range(700)]
    schema = ps.Schema.preset(preset).changed(rare_below=1)
    assert ps.Parser(ps.train(trees, schema)).parse_one(["w699", "x"]).pformat() == "(TOP (P699 (T699 w699) (X x)))"


def test_a_tag_is_never_a_complement_however_it_is_spelled():
    def parse(ending):
        texts = ["(IP (VB c) (NP (D-A a) (N-A b)))", "(IP (VB c) (NP (J-A x) (J-A x) (N-A b)))", "(IP (VB c) (R-A y))"]
        model = ps.train([read_tree(text.replace("-A", ending)) for text in texts] * 8, "collins3")
        return ps.Parser(model).parse_one(list("cyy"))

    assert [parse(ending).log_probability for ending in ("-A", "-g")] == [parse("-Q").log_probability] * 2
    assert not parse("-A").fallback
