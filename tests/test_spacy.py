import pickle
import shutil

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

import parserstats as ps
from helpers import ODD_TOKENS, ROOT
from release import FORMATS, GOLD

spacy = pytest.importorskip("spacy", reason="spaCy is not installed")

TEXT = "The big company sold it. We left. They saw the plan."


def test_each_sentence_gets_a_tree(model_file):
    nlp = spacy.blank("en")
    nlp.add_pipe("parserstats", config={"model": str(model_file)})
    with pytest.raises(ValueError, match="sentencizer"):
        nlp("It rains.")
    nlp.add_pipe("sentencizer", first=True)
    parsed = nlp("It rains. \n The company  sold it.\n\n")
    for doc in (parsed, spacy.tokens.Doc(nlp.vocab).from_bytes(parsed.to_bytes())):
        sentence = list(doc.sents)[1]
        assert sentence._.parse_string == "(S (NP (DT The) (NN company)) (VP (VBD sold) (NP (PRP it))) (. .))"
        assert (sentence._.labels, sentence._.tree.head_word, sentence._.parent) == (("S",), "sold", None)
        subject, predicate, _ = sentence._.children
        assert (subject.text, subject._.labels, subject._.tree.label()) == ("The company", ("NP",), "NP")
        assert predicate[0]._.parent == predicate
        assert [span.text for span in predicate._.constituents] == ["sold it", "sold", "it"]


def test_labels_have_function_tags_on_request():
    nlp = spacy.blank("en")
    nlp.add_pipe("sentencizer")
    nlp.add_pipe("parserstats", config={"function_tags": True})
    assert nlp(TEXT)[:3]._.labels == ("NP-SBJ",)


@pytest.fixture
def nlp(model_file):
    return pipeline(model_file)


def pipeline(path, language="en"):
    nlp = spacy.blank(language)
    nlp.add_pipe("sentencizer")
    nlp.add_pipe("parserstats", config={"model": str(path)})
    return nlp


def strings(doc):
    return [sentence._.parse_string for sentence in doc.sents]


def phrases(sentence):
    return {(span.text, label) for span in sentence._.constituents for label in span._.labels}


@pytest.mark.parametrize(
    "text",
    [
        "The well-known investor sold a long-term bond.",
        'She said, "The company sold it," and left the U.S.',
        "They didn't pay $5 (or so) -- it cannot last.",
    ],
)
def test_a_sentence_is_parsed_as_parse_text_parses_it(nlp, model, text):
    (tree,) = ps.Parser(model).parse_text(text)
    sentence = nlp(text)[:]
    assert sentence._.tree.log_probability == tree.log_probability
    assert sentence._.tree.leaves() == [token.text for token in sentence]
    assert phrases(sentence) == {(each.text, each.label()) for each in tree[0].subtrees() if each.height() > 2}


def test_words_that_only_spacy_can_part_stay_apart(nlp, model):
    words = ["猫", "喜欢", "鱼"]
    doc = nlp(spacy.tokens.Doc(nlp.vocab, words, [False] * 3))
    assert doc[:]._.tree == ps.Parser(model).parse_one(words)


@given(st.lists(st.sampled_from([*ODD_TOKENS, "a-b", "U.S.", "owl", " ", "\n", "\u200b", '"', "n't"]), max_size=9))
@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
def test_the_leaves_are_spacy_s_tokens(nlp, pieces):
    for sentence in nlp("Owls " + "".join(pieces)).sents:
        if words := [token.text for token in sentence if not token.is_space]:
            assert sentence._.tree.leaves() == words


def test_a_parse_outlives_the_merging_and_splitting_of_tokens(nlp):
    doc = nlp(TEXT)
    before = strings(doc)
    with doc.retokenize() as retokeniser:
        retokeniser.merge(doc[:3])
    first, *others = doc.sents
    assert strings(doc)[1:] == before[1:]
    assert first._.parse_string == "(S (NP (NN The big company)) (VP (VBD sold) (NP (PRP it))) (. .))"
    assert (doc[0]._.labels, doc[0]._.parent, others[0][0]._.parent) == (("NP",), first, others[0])
    with doc.retokenize() as retokeniser:
        retokeniser.split(doc[0], ["The ", "big ", "company"], [(doc[0], 2)] * 3)
    assert doc[:3]._.labels == ("NP",)


def test_a_parse_goes_with_its_sentence_into_another_document(nlp):
    doc = nlp(TEXT)
    parts = [sentence.as_doc(copy_user_data=True) for sentence in doc.sents]
    assert [part[:]._.parse_string for part in parts] == strings(doc)
    assert strings(spacy.tokens.Doc.from_docs([nlp("It rains."), doc]))[1:] == strings(doc)


def test_a_sentence_that_is_cut_or_joined_is_an_error_until_it_is_parsed_again(nlp):
    doc = nlp(TEXT)
    part = doc[1:5].as_doc(copy_user_data=True)
    with doc.retokenize() as retokeniser:
        retokeniser.merge(doc[5:7])
    for changed in (part, doc):
        with pytest.raises(ValueError, match="parse the document again"):
            _ = changed[0]._.labels
        assert all(strings(nlp.get_pipe("parserstats")(changed)))


def test_an_unparsed_document_has_no_trees(nlp):
    span = nlp.make_doc("It rains.")[:]
    assert (span._.tree, span._.labels, list(span._.children), strings(nlp(""))) == (None, (), [], [])


def test_a_saved_pipeline_holds_its_model(model_file, tmp_path):
    nlp = pipeline(path := shutil.copy(model_file, tmp_path / "my.model"))
    expected, data = strings(nlp(TEXT)), nlp.to_bytes()
    nlp.to_disk(tmp_path / "saved")
    path.unlink()
    loaded = spacy.load(tmp_path / "saved")
    for copy in (loaded, pipeline(path).from_bytes(data), pickle.loads(pickle.dumps(loaded))):
        assert strings(copy(TEXT)) == expected
    with pytest.raises(FileNotFoundError, match=r"my\.model"):
        pipeline(path)(TEXT)
    other = {"components": {"parserstats": {"model": str(FORMATS / "trie.model")}}}
    assert strings(spacy.load(tmp_path / "saved", config=other)(TEXT)) != expected


@pytest.mark.parametrize("folder", sorted((ROOT / "tests/data/releases").iterdir()), ids=lambda folder: folder.name)
def test_documents_stored_by_a_release_keep_their_parses(nlp, folder):
    (doc,) = spacy.tokens.DocBin().from_disk(folder / "parsed.spacy").get_docs(nlp.vocab)
    assert strings(doc)[1] == GOLD.removeprefix("(TOP ")[:-1]


def test_documents_stored_by_the_first_release_cannot_be_retokenised(nlp):
    (doc,) = spacy.tokens.DocBin().from_disk(ROOT / "tests/data/releases/0.1.0/parsed.spacy").get_docs(nlp.vocab)
    with doc.retokenize() as retokeniser:
        retokeniser.merge(doc[:2])
    with pytest.raises(ValueError, match="parse the document again"):
        strings(doc)


@pytest.mark.parametrize("text", [TEXT, " The well-known investor didn't\n sell it.  We left. "])
def test_each_token_gets_the_tag_of_its_leaf(nlp, text):
    doc = nlp.make_doc(text)
    doc[1].tag_ = "XX"
    doc = nlp(doc)
    leaves = [pair for sentence in doc.sents for pair in sentence._.tree.pos()]
    assert [(token.text, token.tag_) for token in doc if not token.is_space] == leaves
    assert "XX" not in dict(leaves).values()


@pytest.mark.parametrize("given", [["PRP", "VBD", "PRP$", "VB", "."], ["", "", "", "VB", ""], ["", "", "", "XX", ""]])
def test_tags_that_are_kept_bind_the_parse(model_file, given):
    nlp = spacy.blank("en")
    nlp.add_pipe("sentencizer")
    nlp.add_pipe("parserstats", config={"model": str(model_file), "keep_tags": True})
    for each in (nlp, pickle.loads(pickle.dumps(nlp))):
        doc = each(spacy.tokens.Doc(each.vocab, ["They", "saw", "the", "plan", "."], tags=given))
        usual = ["PRP", "VBD", "DT", "NN", "."]
        expected = [tag or other for tag, other in zip(given, usual, strict=True)]
        assert [token.tag_ for token in doc] == [tag for _, tag in doc[:]._.tree.pos()] == expected
