"""Count files, clean and as spreadsheets save them, and the commands for the count stores."""

import gzip

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parserstats import InputError
from parserstats._formats.count_files import CountFile, row_of

CLEAN = "of\tthe\t12\nin\ta, b\t3\n"
ITEMS = [(("of", "the"), 12), (("in", "a, b"), 3)]


def read(text, **options):
    return list(CountFile(text.split("\n"), "counts", **options))


@pytest.mark.parametrize(
    "text",
    [
        CLEAN,
        "first\tsecond\tcount\n" + CLEAN,
        "Bigrams, 2026\n\nfirst\tsecond\tcount\n" + CLEAN,
        '"of"\t"the"\t"12"\n"in"\t"a, b"\t"3"\n',
        'first,second,count\nof,the,12\n,,\nin,"a, b",3\n',
        "sep=;\nof;the;12\n\nin;a, b;3\n",
        "of\tthe\t 12 \t\t\n\t\t\nin\ta, b\t+3\t\t\n",
    ],
)
def test_forms_that_read_the_same(text):
    assert read(text) == ITEMS


@pytest.mark.parametrize(("row", "remark"), [("Total\t\t15", "an empty cell"), ("on\tit\t1.300", "read as real")])
def test_doubtful_rows_are_kept_and_named(caplog, row, remark):
    assert len(read(CLEAN + row)) == 3
    assert "counts:3" in caplog.text
    assert remark in caplog.text


def test_a_lone_quote_is_a_token():
    assert read('"\tsaid\t"\t1\na\t"\tb\t2\n') == [(('"', "said", '"'), 1), (("a", '"', "b"), 2)]
    assert read('"a"\t1', quotes=False) == [(('"a"',), 1)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (CLEAN + "on\tit\tmany", "counts:3: 'many' is not a number"),
        ("on\tit\tn/a\n" + CLEAN, "counts:1: 'n/a' is not a number"),
        ("on\tit\tabout 4\n" + CLEAN, "counts:1: 'about 4' is not a number"),
        ("on\tit\t\n" + CLEAN, "counts:1: '' is not a number"),
        (CLEAN + "on\tit\t1e999", "counts:3: '1e999' is beyond the range"),
        (CLEAN + "on\t4", "counts:3: the row has 2 columns, where most have 3"),
        (CLEAN + "on\tit\t", "counts:3: '' is not a number"),
        ("on\tit\t1,234\n" + CLEAN, "counts:1: '1,234' is not a number; write numbers without"),
        ("a;b;0,5\nc;d;0,25\n", "counts:1: .* with a point for decimals"),
        ("Owls hoot at night.", "looks like plain prose"),
    ],
)
def test_a_bad_row_is_located(text, message):
    with pytest.raises(InputError, match=message):
        read(text)


cells = st.text('a1"\t\n,; \0\\=', max_size=4)


@given(st.lists(st.tuples(st.tuples(cells, cells), st.integers(-9, 9) | st.floats(allow_nan=False)), max_size=5))
def test_a_dump_reads_back(items):
    items = ITEMS + items
    assert read("".join(row_of(*item) for item in items)) == items


def test_the_dict_commands(run, tmp_path):
    (tmp_path / "counts.gz").write_bytes(gzip.compress((CLEAN + "\n-x\t\0\t-1\nof\tthe\t1\n").encode()))
    assert (
        "counts.gz:5: the key ('of', 'the') occurs twice" in run("dict", "build", "counts.gz", "-o", "d", status=1).err
    )
    run("dict", "build", "counts.gz", "-o", "d", "--duplicates", "sum", "--layout", "table")
    assert run("dict", "dump", "d").out == "-x\t\0\t-1\nin\ta, b\t3\nof\tthe\t13\n"
    assert run("dict", "dump", "d", "-x").out == "-x\t\0\t-1\n"
    assert run("dict", "get", "d", "of", "the").out == "13\n"
    assert run("dict", "get", "d", text="of\tthe\nof\tit\nin\ta, b\n").out == "13\n\n3\n"
    assert "no key" in run("dict", "get", "d", "of", "it", status=1).err
    run("dict", "build", "-o", "d", "--split-keys", "--values", 2, "--precision", 0.01, text="of the\t2\t0.3\n")
    assert run("dict", "dump", "d").out == "of\tthe\t2\t0.30078125\n"


def test_the_ngrams_commands(run):
    run("ngrams", "build", "-o", "i", text="of the mouse\nof a mouse of the\n")
    assert run("ngrams", "count", "i", "of", "_", "mouse").out == "2\n"
    assert run("ngrams", "count", "i", text="of\n\nmouse of\n").out == "3\n\n1\n"
    assert run("ngrams", "next", "i", "of").out == "the\t2\na\t1\n"
    run("ngrams", "export", "i", 2, "-o", "d")
    assert run("dict", "get", "d", "of", "the").out == "2\n"
    assert "an n-gram index, not a tuple dictionary" in run("dict", "dump", "i", status=1).err
    run("ngrams", "build", "-o", "i", "--characters", text="of the mouse\n")
    assert run("ngrams", "count", "i", "e m").out == "1\n"
