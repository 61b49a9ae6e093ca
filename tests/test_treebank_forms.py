"""Leaves, empty elements and formats other than the Penn Treebank's."""

import io
import itertools
import pickle
import re
import zipfile

import nltk
import pytest
from hypothesis import given
from hypothesis import strategies as st
from treebank_samples import LEAF_FORMS, NEGRA, SENTENCE, tiger

import parserstats as ps
from helpers import THREE, bytes_of, random_trees, words_of
from parserstats.preprocess import InputError, Node, read_tree, read_treebank
from parserstats.preprocess._readers import parts
from parserstats.preprocess._readers.crossing import undo_crossings
from parserstats.preprocess._readers.treebank import Treebank
from parserstats.preprocess._trees.labels import category, function_tags


def trees(content, **options):
    return list(read_treebank(io.BytesIO(content if isinstance(content, bytes) else content.encode()), **options))


def read(content, **options):
    return [str(tree).removeprefix("(TOP ")[:-1] for tree in trees(content, **options)]


def sentences(content, **options):
    return [" ".join(words_of(tree)) for tree in trees(content, **options)]


@pytest.mark.parametrize(("text", "expected"), LEAF_FORMS)
def test_each_form_of_leaf(text, expected):
    assert read(text) == [expected]


def test_dropping_lemmas_is_announced_and_can_be_refused(caplog):
    text = "(S (N Wugs-wug) (V zorped-zorp) (. .-.))"
    assert sentences(text) == ["Wugs zorped ."]
    assert re.search("lemmas are dropped.*--leaves plain", caplog.text)
    caplog.clear()
    assert sentences(text, leaves="plain") == ["Wugs-wug zorped-zorp .-."]
    assert words_of(next(read_treebank(trees(text, leaves="plain"))))[0] == "Wugs-wug"
    assert not caplog.text
    assert words_of(next(read_treebank(nltk.Tree.fromstring(text))))[0] == "Wugs"


def test_an_ambiguous_form_names_its_option(caplog):
    with pytest.raises(InputError, match=r"has two words.*--leaves space-lemma"):
        read("(S (NP the pie) (VP tastes good) (PP at noon))")
    assert sentences("(S (det Las el) (v van ir))", leaves="space-lemma") == ["Las van"]
    assert sentences(THREE + "(S (N wugs-wug) (V zorped-zorp) (N daxes-dax) (. .-.))")[3].startswith("wugs-wug")
    assert "--leaves hyphen-lemma" in caplog.text
    with pytest.raises(ValueError, match="leaves must be one of plain"):
        read(THREE, leaves="lemma")


def test_words_with_something_joined_to_them_are_doubted(caplog):
    assert sentences("(S (N wugs=wug) (V zorped=zorp) (N daxes=dax))") == ["wugs=wug zorped=zorp daxes=dax"]
    assert "100% of the words have =" in caplog.text


def test_block_comments_keep_the_numbers_of_lines(monkeypatch, tmp_path):
    monkeypatch.setattr("parserstats.preprocess._io.unpacking.CHUNK", 5)
    monkeypatch.setattr("parserstats.preprocess._readers.treebank.HEAD_SIZE", 5)
    comment = "/*\none\ntwo\nthree\n*/\n"
    with pytest.raises(InputError, match=":7:9: the leaf"):
        read(f"(S (N a))\n{comment}(S (N a b))")
    with pytest.raises(InputError, match=r":7: the comment that begins here is never closed by \*~/"):
        read(f"{comment}(S (N a))\n/~*\n(S (N b))")
    (tmp_path / "query.out").write_text(f"{comment}(S (N a))")
    assert [words_of(tree) for tree in read_treebank(tmp_path)] == [["a"]]


def test_a_link_to_another_xml_file_is_named(caplog):
    assert read(tiger('<subcorpus name="b" external="file:b.xml"/>\n', SENTENCE)) == [GERMAN]
    assert ":3: a link to another file is not followed" in caplog.text


def test_a_star_sets_off_a_function_tag():
    assert (category("NP*OBJ"), function_tags("NP*OBJ-1")) == ("NP", ["OBJ"])


HISTORICAL = {
    "(IP-MAT (NP-SBJ (N wug)) (VBD blicked) (NUM 0) (SYM *))": "wug blicked 0 *",
    "(IP-MAT (CONJ and) (NP-SBJ *con*) (VBD zorped) (P 0) (TO *))": "and zorped",
    "(IP-MAT (NP-SBJ toma) (VBD glimmed) (P at) (TO to))": "toma glimmed at to",
    "(CP-QUE (WNP-1 0) (C 0) (IP-SUB (NP-SBJ *T*-1-2) (VBD *ICH*-3) (VBD glimmed)))": "glimmed",
}


def test_empty_elements_do_not_depend_on_the_order_of_the_trees():
    for order in itertools.permutations(HISTORICAL):
        expected = [HISTORICAL[text] for text in order]
        assert sentences("\n".join(order)) == expected
        assert [" ".join(words_of(tree)) for tree in read_treebank(map(nltk.Tree.fromstring, order))] == expected


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("(S (C that) (C 0) (V go))", "that go"),
        ("(S (NN wug) (NN 0) (NN *) (RB *really*))", "wug 0 * *really*"),
        ("(S (NP (-NONE- *)) (IN that) (IN 0) (C 0))", "that 0 0"),
        ("(S (NP *pro*) (Z 12) (Z 0) (NUM-N 0))", "12 0 0"),
    ],
)
def test_a_real_zero_stays_a_word(text, words):
    assert sentences(text) == [words]


GERMAN = "(S (ADV Gern) (VAFIN hat) (NE Wügo) ($-LRB- -LRB-) (VP-OC (VVPP gezorpt))) ($. .)"


@pytest.mark.parametrize(
    "content",
    [
        NEGRA,
        re.sub(r"(?m)^(?!#[A-Z]|%|0)(\S+)\t", r"\1\tlemma\t", NEGRA),
        NEGRA.replace("\t", "  "),
        tiger(SENTENCE),
        tiger(f"<!-- {SENTENCE} -->", SENTENCE.replace("\n", ""), encoding="ISO-8859-1"),
    ],
    ids=["export 3", "export 4", "export with spaces", "xml", "xml in latin-1"],
)
def test_crossing_branches_are_undone_and_counted(content, caplog):
    (tree,) = trees(content)
    assert str(tree) == f"(TOP {GERMAN})"
    assert tree.children[0].children[tree.children[0].head].word == "hat"
    assert [record.getMessage()[:23] for record in caplog.records] == ["Undid 1 crossing branch"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("#EOS 1\n", "", ":6: the sentence that begins here has no #EOS"),
        ("HD\t501", "HD\t502", ":6: the sentence has no phrase 502"),
        ("S\t--\t--\t0", "S\t--\t--\t500", ":6: the sentence's edges form a cycle"),
        ("\t3.Sg\tHD", "", ":8: expected a word, tag"),
        ("HD\t501", "HD\tx", ":8: expected the number of a parent"),
        ("#501\tS", "#500\tS", ":14: two nodes are named 500"),
        ("Gern", "G\udce9rn", ":7: the byte 0xE9 is not utf-8"),
    ],
)
def test_a_bad_export_sentence_is_located_and_only_it_is_skipped(old, new, message):
    content = (NEGRA.replace(old, new) + NEGRA[NEGRA.index("#BOS") :]).encode("utf-8", "surrogateescape")
    with pytest.raises(InputError, match=message):
        read(content)
    assert read(content, skip_bad=True) == [GERMAN]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("</s>", "", ":3: the sentence that begins here has no </s>"),
        ('<s id="s1">', "", ":4: these words are outside any sentence"),
        (' pos="NE"', "", ":5: <t> has no attribute pos"),
        ("Gern", "&wug;", ":5: the XML is malformed: undefined entity"),
        ('idref="2"', 'idref="1"', ":9: the node 1 has two parents"),
        ('idref="2"', 'idref="9"', ":3: an edge leads to the node 9"),
        ("<terminals>", "<terminals>" + "<a>" * 3000, ":4: the elements are nested more than 2,000"),
        ("Gern", "a" * 10_001, ":3: a word or label has more than 10,000"),
    ],
    ids=lambda value: value[:20],
)
def test_a_bad_xml_sentence_is_located_and_only_it_is_skipped(old, new, message):
    content = tiger(SENTENCE.replace(old, new), SENTENCE)
    with pytest.raises(InputError, match=message):
        read(content)
    assert read(content, skip_bad=True) == [GERMAN]


def test_a_space_in_a_word_loses_none_of_it():
    expected = [GERMAN.replace("Wügo", "Wügo\u00a0Dax")]
    assert read(NEGRA.replace("Wügo", "Wügo Dax")) == read(tiger(SENTENCE.replace("Wügo", "Wügo Dax"))) == expected


def test_xml_entities_and_deep_graphs_are_refused():
    with pytest.raises(InputError, match="declares entities"):
        read(tiger(SENTENCE).replace(b"<corpus>", b'<!DOCTYPE corpus [<!ENTITY a "aa">]><corpus>'), skip_bad=True)
    chain = "".join(f"#{n}\tX\t--\t--\t{(n + 1) % 3000}\n" for n in range(500, 3000))
    with pytest.raises(InputError, match="nested more than 2,000 deep"):
        read(f"#BOS 1\na\tN\t--\t--\t500\n{chain}#EOS 1\n")


@given(random_trees(["N"], ["A", "B"], st.just("w")), st.randoms(use_true_random=False))
def test_undoing_crossings_keeps_every_node_and_orders_the_words(tree, rng):
    before, sentence = str(tree), tree.leaves()
    assert undo_crossings(tree, sentence) == 0
    assert str(tree) == before
    nodes = {node for node, _, _ in tree.spans()}
    rng.shuffle(sentence)
    undo_crossings(tree, sentence)
    assert tree.leaves() == sentence
    assert {node for node, start, end in tree.spans() if start < end} == nodes


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_bad_byte_costs_one_tree(encoding, caplog):
    content = THREE.replace("Mice", "Mi\udce9e").encode(encoding, "surrogatepass") + THREE.encode(encoding).lstrip(
        b"\xff\xfe"
    )
    assert [sentence.split()[0] for sentence in sentences(content, skip_bad=True)] == "Owls The Owls The Mice".split()
    assert re.search(r":3:21: the byte .* is not utf.*\n.*Skipped 1 bad tree", caplog.text)


def test_a_folder_of_mixed_formats(tmp_path, caplog):
    (tmp_path / "a.conll").write_text("1\t(\t(\tPUNCT\t-LRB-\t_\t2\tpunct\t_\t_\n", "utf-8")
    (tmp_path / "b.txt").write_text(NEGRA, "utf-8")
    (tmp_path / "c.xml").write_bytes(tiger(SENTENCE))
    (tmp_path / "d.xml").write_text("<notes/>", "utf-8")
    assert [str(tree) for tree in read_treebank(tmp_path)] == [f"(TOP {GERMAN})"] * 2
    assert "passed over a.conll, d.xml" in caplog.text


@pytest.mark.parametrize("layout", [" ", "\n", "\n  "])
@pytest.mark.parametrize("root", ["( {})", "{}", "# one (of) :)\n{}"])
def test_where_a_file_is_cut_into_blocks_changes_nothing(monkeypatch, layout, root):
    good = [root.format(line[2:-1].replace(" (", f"{layout}(")) for line in THREE.splitlines()]
    text = "\n".join([*good * 9, "( (S (NN a b)))", *good * 9])
    whole = read(text, skip_bad=True)
    monkeypatch.setattr("parserstats.preprocess._io.unpacking.CHUNK", 50)
    monkeypatch.setattr("parserstats.preprocess._readers.treebank.HEAD_SIZE", 50)
    monkeypatch.setattr(parts, "BLOCK_SIZE", 400)
    # Where every bracket begins a line, there may be no sure place to cut.
    assert len(Treebank(io.BytesIO(text.encode())).packed_parts.sizes) > 1 or layout == "\n"
    assert read(text, skip_bad=True) == whole == read(THREE) * 18
    with pytest.raises(InputError, match=f":{text[: text.index('a b')].count(chr(10)) + 1}:12: the leaf"):
        read(text)


def test_a_bracket_tag_survives_workers_and_printing(tmp_path):
    (tmp_path / "bank").write_text("(VROOT (S (NE Wugo) (VVFIN zorpt) ($( -) (ADV laut)) ($. .))\n", "utf-8")
    model = ps.train(tmp_path / "bank", "collins2")
    assert bytes_of(ps.train(tmp_path / "bank", "collins2", jobs=2)) == bytes_of(model)
    assert bytes_of(ps.train(read_treebank(tmp_path / "bank"), "collins2")) == bytes_of(model)
    printed = ps.Parser(model).parse_one(["Wugo", "zorpt", "-", "laut", "."]).pformat()
    assert [leaf.label for leaf in read_tree(printed).leaves()] == ["NE", "VVFIN", "$(", "ADV", "$."]


def test_a_zip_archive_is_opened_once(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "bank.zip", "w") as archive:
        for number in range(20):
            archive.writestr(f"{number}.mrg", THREE)
    opened, original = [], zipfile.ZipFile
    monkeypatch.setattr(zipfile, "ZipFile", lambda path: opened.append(path) or original(path))
    assert len(list(read_treebank(tmp_path / "bank.zip"))) == 60
    assert len(opened) == 1


def test_a_tree_of_any_depth_pickles_with_its_heads():
    tree = Node("N", word="(")
    for _ in range(100_000):
        tree = Node("X", [Node("$(", word="a"), tree], head=1)
    copy = pickle.loads(pickle.dumps(tree))
    assert (str(copy), copy.head, copy.children[0].label) == (str(tree), 1, "$(")
