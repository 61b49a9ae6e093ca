import pytest

spacy = pytest.importorskip("spacy", reason="spaCy is not installed")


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
