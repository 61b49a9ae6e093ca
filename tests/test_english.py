"""The bundled English model, and the sample model's cache."""

import re
from pathlib import Path

import pytest

import parserstats as ps
from parserstats._api import sample
from parserstats._model.mapped import store_of

# Written apart from the patterns that the build uses, so that a gap in those shows here.
PRIVATE = re.compile(
    r"(?i)\w\S*@|@\w|://|^www\d*\.|\w\w\.(com|org|net|edu|gov)\b|\d{3}\D{1,5}\d{4}$|\d{7}|[a-z]_[a-z]|^[a-z]{4,}\d+$"
)
STAND_IN = re.compile(
    r"name\d+@example\.com|https://example\.org/\d+|www\d+\.example\.net|@example\d+|[Ee]xample\d+|555-01\d\d"
    r"|(1[5-9]|20)\d\d.(1[5-9]|20)\d\d"
)

KINDS = {
    "Where did you put the keys?": "(SBARQ (WHADVP Where) (SQ did (NP you) (VP put (NP the keys))) ?)",
    "Do you like owls?": "(SQ Do (NP you) (VP like (NP owls)) ?)",
    "Who wrote this book?": "(SBARQ (WHNP Who) (SQ (VP wrote (NP this book))) ?)",
    "Is she coming?": "(SQ Is (NP she) (VP coming) ?)",
    "Close the door.": "(S (VP Close (NP the door)) .)",
    "Please don't touch the glass.": "(S (INTJ Please) (VP do n't (VP touch (NP the glass))) .)",
    "Stir the soup and add salt.": "(S (VP (VP Stir (NP the soup)) and (VP add (NP salt))) .)",
    "THE COMPANY SOLD THE OLD BUILDING.": "(S (NP THE COMPANY) (VP SOLD (NP THE OLD BUILDING)) .)",
    "The Company Sold The Old Building.": "(S (NP The Company) (VP Sold (NP The Old Building)) .)",
    "we dont think theyre ready": "(S (NP we) (VP do nt (VP think (SBAR (S (NP they) (VP re (ADJP ready)))))))",
    "They paid £40 yesterday 🎉🎉": "(S (NP They) (VP paid (NP £ 40) (NP yesterday)) 🎉 🎉)",
    "A well-known firm sold it.": "(S (NP A well-known firm) (VP sold (NP it)) .)",
}


@pytest.fixture(scope="module")
def english():
    return ps.english_model()


def phrases_of(tree):
    """The tree without its tags."""
    return tree[0] if isinstance(tree[0], str) else f"({tree.label()} {' '.join(map(phrases_of, tree))})"


@pytest.mark.parametrize("sentence", KINDS)
def test_each_kind_of_sentence_is_parsed_as_a_treebank_would_have_it(english, sentence):
    (tree,) = ps.Parser(english).parse_text(sentence)
    assert phrases_of(tree[0]) == KINDS[sentence]


def test_its_labels_are_those_of_the_penn_treebank(english):
    labels = {label.removesuffix("-A") for label in english.labels}
    assert {"SBARQ", "NX", "NAC", "PRN", "-LRB-", "``", "TO"} <= labels
    assert not labels & {"NML", "REF", "EDITED", "HYPH", "AFX", "ADD", "NFP", "CODE", "MARKUP", "CAPTION", '"'}


def test_it_holds_no_address_user_name_or_telephone_number(english):
    words = store_of(english).words
    suspects = [word for word in map(words.word, range(len(words))) if PRIVATE.search(word)]
    assert suspects
    assert [word for word in suspects if not STAND_IN.fullmatch(word)] == []


def test_it_holds_no_events_of_rare_words(english):
    assert not [name for name in store_of(english).file.sections if name.endswith("/rare")]
    with pytest.raises(ps.InputError, match="merge"):
        ps.merge([english])


def test_it_is_small_and_credits_its_corpora(english):
    info = english.info()
    assert info["bytes"] <= 20_000_000
    credit = Path(ps.data.__file__).with_name("english-credit.txt").read_text("utf-8")
    assert info["credit"].split() == credit.split()
    assert all(name in credit for name in ("MASC", "CRAFT", "CC BY 3.0", "RoBERTa"))


def test_its_credit_names_the_repository_of_every_text(english, corpora):
    rows = [line.split("|") for line in (corpora / "text/README.md").read_text("utf-8").splitlines()]
    repositories = [row[5].strip().removesuffix("/*") for row in rows if row[1:] and row[1].startswith(" `")]
    assert len(repositories) == len(list((corpora / "text").glob("*.txt.gz")))
    assert [name for name in repositories if name not in english.info()["credit"]] == []


def test_the_sample_model_is_cached_for_one_build_only(model, monkeypatch, tmp_path):
    trainings = []
    monkeypatch.setattr(sample, "train", lambda treebank: trainings.append(treebank) or model)
    monkeypatch.setattr(sample, "_folder_of", lambda package: tmp_path / "package")
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    (tmp_path / "package").mkdir()
    for code, wanted in [(b"one build", 1), (b"one build", 1), (b"the next", 2)]:
        (tmp_path / "package" / "trainer.so").write_bytes(code)
        assert ps.sample_model().info()["trees"] == model.info()["trees"]
        assert len(trainings) == wanted
    assert len(list((tmp_path / "cache" / "parserstats").iterdir())) == 2
