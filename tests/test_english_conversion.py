"""The conversion of MASC and CRAFT in scripts/english, on invented trees in their conventions."""

import importlib
import re
from pathlib import Path

import pytest

from parserstats.preprocess import read_tree

HABITS = ("EMOJI_SHARE", "NO_APOSTROPHE_SHARE", "LOWER_CASE_SHARE", "OTHER_CURRENCY_SHARE")
SUBJECT = "(NP-SBJ (NNS owls))"
SAW = f"(S {SUBJECT} (VP (VBD saw) {{}}))"

# By transform: a phrase as the corpora have it, and as the Penn Treebank would. Each is the object of "owls saw".
PHRASES = {
    "remove_markup": ("(NP (MARKUP {TEXT:moths}) (NNS moths) (SU /))", "(NP (NNS moths))"),
    "remove_empty_elements": (
        "(S-1 (NP-SBJ (-NONE- *PRO*-2)) (VP (VBG flying) (NP (-NONE- *T*-3))))",
        "(S (NP-SBJ (-NONE- *)) (VP (VBG flying)))",
    ),
    "respell": ("(NP (NP (NNP O?Dell) (POS RSQUOs)) (CD 1$$2))", "(NP (NP (NNP O'Dell) (POS 's)) (CD 1/2))"),
    "remove_repairs": ("(EDITED (NP (DT a))) (, -) (NP (NNS moths))", "(NP (NNS moths))"),
    "remove_references": ("(NP (NNS moths)) (REF (NP (ADD url)))", "(NP (NNS moths))"),
    "tag_punctuation": ("(NP (NP (NNS moths)) (, ?) (NP (NNS bats)))", "(NP (NP (NNS moths)) (: --) (NP (NNS bats)))"),
    "direct_quotes": ('(NP (DT a) (" ") (JJ rare) (" ") (NN moth))', "(NP (DT a) (`` ``) (JJ rare) ('' '') (NN moth))"),
    "raise_punctuation": (
        "(NP (NP (NNS moths)) (NP (, ,) (NNS pests)))",
        "(NP (NP (NNS moths)) (, ,) (NP (NNS pests)))",
    ),
    "enclose_brackets": (
        "(NP (NP (NNS moths)) (MARKUP -LRB-) (REF (NP (NN Figure) (CD 2)))) (MARKUP -RRB-)",
        "(NP (NP (NNS moths)) (PRN (-LRB- -LRB-) (NP (NN Figure) (CD 2)) (-RRB- -RRB-)))",
    ),
    "join_hyphens": (
        "(NP (DT a) (NML (CD five) (HYPH -) (NN inch)) (NN moth))",
        "(NP (DT a) (JJ five-inch) (NN moth))",
    ),
    "replace_private_words": ("(NP (ADD ada@owls.invalid))", "(NP (NN nameNUMBER@example.com))"),
    "replace_later_tags": ("(NP (AFX non) (NNS moths))", "(NP (JJ non) (NNS moths))"),
    "retag_words": ("(PP-TMP (IN to) (NP (NN 2009)))", "(PP-TMP (TO to) (NP (CD 2009)))"),
    "retag_particles": ("(ADVP (RP down) (RB here))", "(ADVP (RB down) (RB here))"),
    "retag_set_phrases": ("(ADVP (RB of) (RB course))", "(PP (IN of) (NP (NN course)))"),
    "enclose_dashes": (
        "(: --) (ADVP (RB briefly)) (: --) (NP (NNS moths))",
        "(PRN (: --) (ADVP (RB briefly)) (: --)) (NP (NNS moths))",
    ),
    "unfold_partitives": (
        "(NP (QP (RBS most) (IN of)) (DT the) (NNS moths))",
        "(NP (NP (JJS most)) (PP (IN of) (NP (DT the) (NNS moths))))",
    ),
    "flatten_amounts": ("(NP (QP ($ $) (CD 9)))", "(NP ($ $) (CD 9))"),
    "group_large_numbers": ("(NP (CD 3) (CD million) (NNS moths))", "(NP (QP (CD 3) (CD million)) (NNS moths))"),
    "relabel_measures": ("(NP (DT a) (NML (CD 5) (NN %)) (NN rise))", "(NP (DT a) (ADJP (CD 5) (NN %)) (NN rise))"),
    "flatten_nominals": (
        "(NP (DT the) (NML (NML (JJ old) (NN barn)) (CC and) (NML (NML (NN hay) (NN loft)) (NN door))))",
        "(NP (DT the) (NX (NX (JJ old) (NN barn)) (CC and) (NX (NN hay) (NN loft) (NN door))))",
    ),
    "flatten_headless": ("(NP (ADJP (RB so) (JJ much)))", "(NP (RB so) (JJ much))"),
    "flatten_titles": ("(NP (NP (NN farmer)) (NP (NNP Brown)))", "(NP (NN farmer) (NNP Brown))"),
    "flatten_noun_complements": (
        "(NP (NP (DT a) (NN plan)) (S (VP (TO to) (VP (VB fly)))))",
        "(NP (DT a) (NN plan) (S (VP (TO to) (VP (VB fly)))))",
    ),
    "set_off_asides": (
        "(NP (NNS moths) (MARKUP -LRB-) (NNS pests) (MARKUP -RRB-))",
        "(NP (NP (NNS moths)) (PRN (-LRB- -LRB-) (NP (NNS pests)) (-RRB- -RRB-)))",
    ),
    "flatten_postmodifiers": (
        "(NP (NP (NP (NNS moths)) (PP (IN of) (NP (NN silk)))) (VP (VBG flying)))",
        "(NP (NP (NNS moths)) (PP (IN of) (NP (NN silk))) (VP (VBG flying)))",
    ),
    "flatten_complements": (
        "(ADJP (ADJP (JJ full)) (PP (IN of) (NP (NN hay))))",
        "(ADJP (JJ full) (PP (IN of) (NP (NN hay))))",
    ),
    "flatten_adverbs": ("(ADJP (ADVP (RB very)) (JJ old))", "(ADJP (RB very) (JJ old))"),
    "flatten_conjunctions": (
        "(NP (NP (NNS moths)) (CONJP (CC but) (RB not)) (NP (NNS bats)))",
        "(NP (NP (NNS moths)) (CC but) (RB not) (NP (NNS bats)))",
    ),
    "uninvert_make_sure": (
        "(SINV (ADJP-PRD (JJ sure)) (SBAR-SBJ (S (NP (PRP it)) (VP (VBD flew)))))",
        "(ADJP-PRD (JJ sure) (SBAR (S (NP (PRP it)) (VP (VBD flew)))))",
    ),
    "relabel_in_order_to": (
        "(PP-PRP (IN in) (NP (NN order) (S (VP (TO to) (VP (VB eat))))))",
        "(SBAR-PRP (IN in) (NN order) (S (VP (TO to) (VP (VB eat)))))",
    ),
    "relabel_adverbs_as_objects": ("(PP (IN until) (ADVP (RB then)))", "(PP (IN until) (NP (RB then)))"),
    "relabel_now": ("(INTJ (UH now))", "(ADVP-TMP (RB now))"),
    "raise_so": (
        "(S (S (VP (VB look))) (, ,) (S (ADVP (RB so)) (VP (VB see))))",
        "(S (S (VP (VB look))) (, ,) (IN so) (S (VP (VB see))))",
    ),
    "flatten_depictives": ("(S-ADV (NP-SBJ (-NONE- *)) (ADJP-PRD (JJ alone)))", "(ADJP (JJ alone))"),
    "relabel_joined_clauses": (
        "(UCP (S (VP (VB look))) (CC and) (FRAG (NP (NNS moths))))",
        "(S (S (VP (VB look))) (CC and) (FRAG (NP (NNS moths))))",
    ),
    "remove_later_function_tags": ("(S-IMP-TTL (VP (VB look)))", "(S-TTL (VP (VB look)))"),
    "invert_speech_verbs": (
        "(S (NP-SBJ (PRP it)) (VP (VP (VBZ flies)) (, ,) ('' '') (VP (VBD said) (NP (NNS bats)))))",
        "(SINV (S-TPC (NP-SBJ (PRP it)) (VP (VBZ flies))) (, ,) ('' '') (VP (VBD said)) (NP-SBJ (NNS bats)))",
    ),
    "tag_changes": (
        "(S (VP (VBG dropping) (NP (CD 5) (NN %)) (PP (IN from) (NP (CD 9)))))",
        "(S (VP (VBG dropping) (NP-EXT (CD 5) (NN %)) (PP-DIR (IN from) (NP (CD 9)))))",
    ),
    "untag_outside_clauses": (
        "(NP (NP (NNS traps)) (PP-PRP (IN for) (NP (NNS moths))))",
        "(NP (NP (NNS traps)) (PP (IN for) (NP (NNS moths))))",
    ),
    "tag_adverbials": (
        "(NP (NNS moths)) (ADVP (RB again)) (PP-CLR (IN of) (NP (NN course)))",
        "(NP (NNS moths)) (ADVP-TMP (RB again)) (PP (IN of) (NP (NN course)))",
    ),
    "tag_places_and_dates": (
        "(NP (DT the) (NAC (NNP May) (CD 1) (, ,) (CD 1990)) (NN flight))",
        "(NP (DT the) (NAC-TMP (NNP May) (CD 1) (, ,) (CD 1990)) (NN flight))",
    ),
    "tag_close_phrases": (
        "(NP (NNS moths)) (PP (IN as) (NP (NN food))) (PP (IN with) (NP (NN joy)))",
        "(NP (NNS moths)) (PP-CLR (IN as) (NP (NN food))) (PP (IN with) (NP (NN joy)))",
    ),
    "tag_abstract_places": (
        "(NP (NP (NNS gains)) (PP (IN in) (NP (NN speed))) (PP (IN in) (NP (NNP May))))",
        "(NP (NP (NNS gains)) (PP-LOC (IN in) (NP (NN speed))) (PP-TMP (IN in) (NP (NNP May))))",
    ),
    "tag_rates": (
        "(NP (NP (CD 9) (NNS moths)) (NP (DT an) (NN hour)))",
        "(NP (NP (CD 9) (NNS moths)) (NP-ADV (DT an) (NN hour)))",
    ),
    "remove_repeated_labels": ("(NP (NP (NNS moths)) (SBAR (-NONE- *ICH*-1)))", "(NP (NNS moths))"),
}


@pytest.fixture(scope="module")
def conversion():
    with pytest.MonkeyPatch.context() as patch:
        patch.syspath_prepend(Path(__file__).parents[1] / "scripts" / "english")
        module = importlib.import_module("conversion")
        patch.setattr(module.hyphens, "SPLIT_SHARE", 0)
        importlib.import_module("conversion.taught")
        for habit in HABITS:
            patch.setattr(module.informal, habit, 0)
        patch.setattr(module.privacy, "VARIANTS", 1)
        yield module


@pytest.fixture
def convert(conversion):
    return lambda tree: [str(sentence.children[0]) for sentence in conversion.convert(read_tree(tree))]


@pytest.mark.parametrize("transform", PHRASES)
def test_a_phrase_takes_the_penn_convention(convert, transform):
    given, wanted = PHRASES[transform]
    assert convert(SAW.format(given)) == [SAW.format(wanted.replace("NUMBER", "0"))]


def test_every_transform_has_an_example(conversion):
    transforms = [*conversion.TREE_TRANSFORMS, *(each.apply for each in conversion.PHRASE_TRANSFORMS)]
    assert {transform.__name__ for transform in transforms} == {*PHRASES, "remove_headings"}


@pytest.mark.parametrize(
    "phrase",
    [
        "(ADJP (ADJP (RB as) (JJ big)) (PP (IN as) (NP (NNS bats))))",
        "(NP (NP (NNS moths)) (SBAR (WHNP (WDT that)) (S (VP (VBD flew)))))",
        "(NP (NP (DT the) (NN farmer)) (NP (NNP Brown)))",
        "(NP (NNS moths) (CC and) (NNS bats))",
    ],
)
def test_a_phrase_that_only_looks_alike_stays(convert, phrase):
    assert convert(SAW.format(phrase)) == [SAW.format(phrase)]


def test_a_place_before_a_noun_is_not_a_constituent(convert):
    place = "(NP (DT a) ({} (NNP Salem) (, ,) (NNP Oregon)) (NN farm))"
    assert convert(SAW.format(place.format("NML"))) == [SAW.format(place.format("NAC"))]


def test_some_sentences_keep_other_tokenisers_hyphens(conversion, convert, monkeypatch):
    monkeypatch.setattr(conversion.hyphens, "SPLIT_SHARE", 1)
    given = "(NP (DT a) (NML (CD five) (HYPH -) (NN inch)) (NN moth))"
    assert convert(SAW.format(given)) == [SAW.format("(NP (DT a) (CD five) (: -) (NN inch) (NN moth))")]


def test_some_sentences_are_made_informal(conversion, convert, monkeypatch):
    for habit in HABITS:
        monkeypatch.setattr(conversion.informal, habit, 1)
    (tree,) = convert("(S (NP-SBJ (NNP Ada)) (VP (VBZ has) (RB n't) (NP ($ $) (CD 6))))")
    wanted = re.escape("(S (NP-SBJ (NNP ada)) (VP (VBZ has) (RB nt) (NP ($ €) (CD 6))) (SYM E))")
    assert re.fullmatch(wanted, re.sub(r"( \(SYM [\U0001f300-\U0001f64f]\))+", " (SYM E)", re.sub("[£¥₹]", "€", tree)))


@pytest.mark.parametrize(
    ("given", "wanted"),
    [
        ("(S (NP-TMP (NN today)) (VP (VB fly)))", "(S (NP-SBJ (-NONE- *)) (NP-TMP (NN today)) (VP (VB fly)))"),
        ("(S (ADJP-PRD (JJ free)))", "(S (NP-SBJ (-NONE- *)) (ADJP-PRD (JJ free)))"),
        ("(S (NP (NNS bats)) (VP (VB fly)))", "(S (NP (NNS bats)) (VP (VB fly)))"),
        ("(NP (NP (NN night_owl)))", "(NP (NN @example0))"),
        ("(PP (IN in) (NP (NN flight)))", "(PP-LOC (IN in) (NP (NN flight)))"),
    ],
)
def test_a_teachers_tree_is_tidied(conversion, given, wanted):
    assert str(conversion.taught.tidied(read_tree(SAW.format(given))).children[0]) == SAW.format(wanted)


def test_some_sentences_are_split_as_a_simpler_tokeniser_would(conversion, tmp_path, monkeypatch):
    retokenising = importlib.import_module("retokenising")
    monkeypatch.setattr(retokenising, "SHARE", 1)
    text = "Owls don't hoot.\nAda's well-fed owl isn't 1,000 (really).\nWell-fed owls write to ada@owls.invalid.\n"
    (tmp_path / "owls.txt").write_text(text, "utf-8")
    (tokens,) = retokenising.retokenised([tmp_path / "owls.txt"])
    assert " ".join(tokens) == "Ada 's well - fed owl is n't 1 , 000 ( really )."


def test_a_teachers_tree_that_is_personal_is_left_out(conversion):
    assert conversion.taught.tidied(read_tree("(NP (NNP Ada) (NNP Owlett))")) is None


def test_headings_and_speakers_go(convert):
    assert convert("(HEADING (NP (JJ Barn) (NNS owls)))") == ["(NP (JJ Barn) (NNS owls))"]
    assert convert("(INTJ (REF (NP (NNP ADA))) (: :) (INTJ (UH No)) (. !))") == ["(INTJ (UH No) (. !))"]


def test_a_message_is_split_into_its_sentences(convert):
    message = f"(UCP (S {SUBJECT} (VP (VBP hoot))) (. .) (INTJ (UH Wow)) (. !))"
    assert convert(message) == [f"(S {SUBJECT} (VP (VBP hoot)) (. .))", "(INTJ (UH Wow) (. !))"]


@pytest.mark.parametrize(
    "tree",
    [
        f"(S {SUBJECT} (VP-UNF (VBP are)))",
        f"(S {SUBJECT} (XX h-) (VP (VBP hoot)))",
        SAW.format("(EQUA (NN x) (SYM =) (CD 1))"),
        "(NP (NNP Ada) (NNP Owlett))",
        "(NP (NN nightowl))",
        "(S (VP (VBN Posted) (PP (IN by) (NP (NN nightowl)))))",
        "(S (VP (VB Call) (NP (CD +44) (CD 20) (CD 7946) (CD 0000))))",
        "(S (VP (VB Call) (NP (MARKUP -LRB-) (CD 202) (MARKUP -RRB-) (CD 555) (HYPH -) (CD 0199) (CD 1))))",
        "(MARKUP <begin>)",
    ],
)
def test_what_is_no_sentence_or_is_personal_is_left_out(convert, tree):
    assert convert(tree) == []


@pytest.mark.parametrize(
    "word",
    [
        "ada@owls.invalid",
        "http://owls.invalid/a",
        "www.owls.invalid",
        "nightowl/how-to-see-owls",
        "@nightowl",
        "night_owl",
        "nightowl77",
        "555-0199",
    ],
)
def test_a_private_word_is_known_by_its_look(convert, word):
    (tree,) = convert(SAW.format(f"(NP (NN {word}))"))
    assert word not in tree
    assert "example" in tree.lower() or "555-0100" in tree


@pytest.mark.parametrize("word", ["owl", "U.S.", "e.g.", "1,250,000", "1990-1995", "McOwl", "well-known", "@"])
def test_an_ordinary_word_is_not_private(convert, word):
    assert convert(SAW.format(f"(NP (JJ {word}))")) == [SAW.format(f"(NP (JJ {word}))")]
