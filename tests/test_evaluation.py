import json
from html.parser import HTMLParser

import pytest

import parserstats as ps
from parserstats.preprocess import read_tree

GOLD = "( (S (NP-SBJ-1 (NP (NNS owls) (POS ')) (NN prey)) (VP (VBZ gives) (PRT (RP up)) (S (NP (-NONE- *-1)))) (. .)))"
TEST = "(TOP (S (NP (NNS owls)) ('' ') (VP (NP (NN prey) (VBZ gives)) (ADVP (RB up)) (. .))))"


def evaluate(gold, test):
    return ps.evaluate(map(read_tree, gold), map(read_tree, test))


def test_one_sentence_by_hand():
    result = evaluate([GOLD], [TEST])
    assert (result.gold, result.test, result.matched, result.crossing) == (5, 5, 2, 2)
    assert (result.recall, result.precision, result.f1, result.tagging) == (40, 40, 40, 60)
    assert {label: row.matched for label, row in result.by_label.items()} == {"NP": 0, "ADVP": 1, "S": 1, "VP": 0}
    assert list(result.by_length) == ["1-10"]


def test_traces_are_scored_by_place_and_parent():
    clause = "(SBAR (WHNP-1 (WDT that)) (S {} (VP (VBD ran) {})))"
    gold, right = clause.format("(NP-SBJ (-NONE- *T*-1))", ""), clause.format("(NP (-NONE- *T*))", "")
    traces = evaluate([gold] * 3, [right, clause.format("", "(NP (-NONE- *T*))"), clause.format("", "")]).traces
    assert (traces.gold, traces.test, traces.matched) == (3, 2, 1)


@pytest.mark.parametrize(
    ("test", "message"),
    [
        ([GOLD], "the test trees end after 1"),
        ([GOLD, "(S (NN owls))"], "sentence 2: the trees have different tokens, 6 in gold and 1 in test"),
        ([GOLD, "(S" + " (NN a)" * 6 + ")"], "sentence 2: .* the first to differ are 'owls' and 'a'"),
    ],
)
def test_files_that_are_out_of_step_are_refused(test, message):
    with pytest.raises(ps.InputError, match=message):
        evaluate([GOLD, GOLD], test)


def test_it_reproduces_evalb(corpora, run):
    folder = corpora / "reference/evalb"
    assert (
        run("evaluate", folder / "gold.txt", folder / "test.txt", "--evalb").out == (folder / "result.txt").read_text()
    )
    assert round(ps.evaluate(corpora / "treebanks/wsj/dev.mrg", folder / "test.txt").f1, 2) == 86.11


def test_the_command_and_its_web_page(run, tmp_path):
    gold, test = (text.replace("owls", "<script>x</script>").replace("(VP", "(<i>") for text in (GOLD, TEST))
    (tmp_path / "gold").write_text(gold)
    assert "40.00" in run("evaluate", "gold", text=test).out
    figures = json.loads(run("evaluate", "gold", "--json", "--html", "page", text=test).out)
    assert [figures[name] for name in ("recall", "precision", "f1", "tagging")] == [40, 40, 40, 60]
    page, tags, texts = HTMLParser(), [], []
    page.handle_starttag, page.handle_data = lambda tag, _: tags.append(tag), texts.append
    page.feed((tmp_path / "page").read_text())
    assert tags.count("figure") == texts.count("<script>x</script>") == 2
    assert not {"script", "i", "link", "img"} & set(tags)
