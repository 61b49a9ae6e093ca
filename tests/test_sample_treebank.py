"""The bundled treebank is well formed and keeps to the Penn Treebank II conventions."""

import re
from collections import Counter
from pathlib import Path

import pytest
from nltk import Tree

FILES = sorted((Path(__file__).parents[1] / "data" / "treebank").glob("*.mrg"))

TAG = re.compile(
    r"CC|CD|DT|EX|FW|IN|JJ[RS]?|LS|MD|NNP?S?|PDT|POS|PRP\$?|RB[RS]?|RP|SYM|TO|UH|VB[DGNPZ]?|WDT|WP\$?|WRB"
    r"|[#$.,:]|``|''|-[LR]RB-|-NONE-"
)
LABEL = re.compile(
    r"(?P<category>S|SBARQ?|SINV|SQ|(WH)?(ADJP|ADVP|NP|PP)|CONJP|FRAG|INTJ|LST|NAC|NX|PRN|PRT|QP|RRC|UCP|VP|X)"
    r"(-(ADV|BNF|CLF|CLR|DIR|DTV|EXT|HLN|LGS|LOC|MNR|NOM|PRD|PRP|PUT|SBJ|TMP|TPC|TTL|VOC))*"
    r"(-(?P<index>\d+))?(=(?P<gap>\d+))?"
)
EMPTY = re.compile(r"0|\*(U|\?|NOT)\*|\*|\*((T|ICH|EXP|RNR|PPA)\*)?-(?P<index>\d+)")


def words(tree):
    return tuple(word for word, tag in tree.pos() if tag != "-NONE-")


def faults(line):
    """What is wrong with one line of a treebank file. Unbalanced brackets raise ValueError."""
    root = Tree.fromstring(line)
    if root.label() or len(root) != 1:
        return ["not one tree in an unlabelled bracket"]
    found, antecedents, references = [], [], set()
    for node in root[0].subtrees():
        if len(node) == 1 and isinstance(node[0], str):
            if not TAG.fullmatch(node.label()):
                found.append(f"unknown tag {node.label()}")
            elif node.label() == "-NONE-":
                if empty := EMPTY.fullmatch(node[0]):
                    references.add(empty["index"])
                else:
                    found.append(f"unknown empty element {node[0]}")
        elif not node or any(isinstance(child, str) for child in node):
            found.append(f"{node.label()} is neither a phrase nor a tagged word")
        elif label := LABEL.fullmatch(node.label()):
            antecedents.append(label["index"])
            references.add(label["gap"])
        else:
            found.append(f"unknown label {node.label()}")
    if sorted(filter(None, antecedents)) != sorted(filter(None, references)):
        found.append("traces and antecedents do not pair up")
    return found


@pytest.fixture(scope="module")
def trees():
    return [Tree.fromstring(line) for path in FILES for line in path.read_text("ascii").splitlines()]


@pytest.mark.parametrize("path", FILES, ids=lambda path: path.stem)
def test_every_line_is_a_penn_tree(path):
    lines = enumerate(path.read_text("ascii").splitlines(), 1)
    assert [(number, fault) for number, line in lines for fault in faults(line)] == []


@pytest.mark.parametrize(
    ("line", "fault"),
    [
        ("(NP (NNS Owls))", "not one tree in an unlabelled bracket"),
        ("( (NP (NOUN Owls)))", "unknown tag NOUN"),
        ("( (NML (NNS Owls)))", "unknown label NML"),
        ("( (NP (-NONE- *PRO*)))", "unknown empty element *PRO*"),
        ("( (NP (DT The) owls))", "NP is neither a phrase nor a tagged word"),
        ("( (NP (-NONE- *T*-1)))", "traces and antecedents do not pair up"),
        ("( (NP-1 (NNS Owls)))", "traces and antecedents do not pair up"),
    ],
)
def test_a_faulty_tree_is_noticed(line, fault):
    assert faults(line) == [fault]


def test_no_sentence_is_repeated(trees):
    [(sentence, count)] = Counter(map(words, trees)).most_common(1)
    assert count == 1, sentence


def test_there_are_a_thousand_sentences(trees):
    assert len(trees) >= 1000
