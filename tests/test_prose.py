"""Prose to sentences of tokens, each tied to its place in the text."""

import random
import re
import textwrap

import pytest
from hypothesis import given
from hypothesis import strategies as st

from parserstats._documents import boundaries
from parserstats._documents.conventions import TokenConventions
from parserstats._documents.lines import Line, Pause, lines_of_text
from parserstats._documents.tokeniser import Tokeniser

KNOWN = {"well", "known", "old", "building", "owls", "coffee", "patience", "tips", "last", "rained", "e-mail"}


def tokeniser_of(counts):
    return Tokeniser(TokenConventions.learn(counts), KNOWN.__contains__, lambda word: word.lower() not in KNOWN)


PENN = tokeniser_of({"Zorb.": 3, "well-known": 5, "-": 1, "end.": 1, "end": 9, "'": 4})
CRAFT = tokeniser_of({"-": 9, "/": 9, "e-mail": 1, "“": 2, "”": 2})


def sentences(text, tokeniser=PENN):
    return list(tokeniser.running_text(lines_of_text(text)))


def shown(found):
    return " | ".join(" ".join(sentence.words) for sentence in found)


def written(sentence):
    return [sentence.written(*offsets) for offsets in sentence.offsets()]


BOUNDARIES = [
    "Wugworks Inc. Europe is hiring. | We left Zorb Corp. Asia in May.",
    "Smoking raises the risk.3,4 | Owls lower the risk.5-7 | Sugar harms teeth.²,³ | See Fig.3 Above.",
    "Beavers build dams.[@vell2019] | They sleep.[^1] | We wake.",
    "Pack three things: (1). a torch, (2). a map and (3). A whistle. | It is shown in (4). | We left.",
    "We need: 1. A torch, 2. A map and 3. A whistle. | The score was 2 and 3. | Then we left.",
    "My aunt moved to the U.S. | She found work at once.",
    "The U.S. Senate and the non-U.S. firms met. | In the U.S. I drive.",
    "We packed ropes, pegs, lamps, etc. | Then we set off.",
    "The ferry leaves at 6 p.m. | Nobody waits for it. | It left at 6 p.m. Friday, late.",
    "She works for Acme Inc. | Her brother does not.",
    "So do I. | We both like plan B. | It is cheaper. | He took vitamin C. | Doctors laughed.",
    "Mr. Hale met Dr. J. R. Okoro at No. 10 on Jan. 5. | They talked.",
    "See p. 14 and fig. 2 in ch. 3 (ed. by Smith, 2nd edn. 1990).",
    "It weighs 5 lbs. and is 3 ft. long. | She has a Ph.D. in maths.",
    "Smith v. Jones was settled. | The answer was no. | Then he left.",
    "MR. HALE WENT HOME. | HE SLEPT. | DR. OKORO DID NOT.",
    "mr. hale went home. | he slept. | dr. okoro did not. | why? | nobody knows! | ok.",
    "Well... I suppose so. | It was late… | We left. | He paused . . . and went on. | It ended.... | Then nothing.",
    '"Are you coming?" she asked. | "No!" Ann said. | "Go away." | She went.',
    "Visit https://example.org/a?b=1&c=2. | Mail me at ann@example.org. | Or see www.example.org/x, please.",
    "I love it 😀😀 | Great day! 🎉 | So good😀. | See you :-( #happy",
    "He left (he was tired.) | Then she left. | (It was late.) | We stayed (really! truly) there.",
    "It was shown before.[1] | It was shown again. [2] [3] | It was shown twice.² | It holds.",
    "iPhones sell well. | eBay does too. | 2020 was bad. | p53 is a gene. | de Gaulle agreed.",
    "He was born c. 1818 and wrote Op. 46, i.e. the dances, e.g. this one.",
    "It took 5 ms. | Cells of E. coli grew (Lee et al. 2001, pp. 3–4). | It stopped.",
    'Yahoo! is a firm. | He asked "why?" and left. | Oh! how sad. | What? said he.',
    "He said `` no . '' | It 's in the U.S. . | Then it rained .",
]


@pytest.mark.parametrize("marked", BOUNDARIES)
def test_boundaries(marked):
    assert [sentence.text for sentence in sentences(marked.replace(" | ", " "))] == marked.split(" | ")


@pytest.mark.parametrize("width", [24, 37, 50, 72, 100])
@pytest.mark.parametrize("line_end", ["\n", "\r\n"])
def test_wrapping_changes_nothing(width, line_end):
    paragraphs = [marked.replace(" | ", " ") for marked in BOUNDARIES]
    wrapped = "\n\n".join(textwrap.fill(each, width, break_long_words=False) for each in paragraphs)
    expected = shown(sentences("\n\n".join(paragraphs))).split(" | ")
    assert shown(sentences(wrapped.replace("\n", line_end))).split(" | ") == expected


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("Mr. Lee left the U.S. in Jan.", "Mr. Lee left the U.S. in Jan. ."),
        ('“I didn’t,” she said. "Why?" he asked.', "`` I did n't , '' she said . | `` Why ? '' he asked ."),
        ("He said ‘no.’ She left.", "He said ` no . ' | She left ."),
        ("It is the end. Ask Zorb. Smith or J. Doe.", "It is the end . | Ask Zorb. Smith or J. Doe ."),
        ("See https://a.org/?q=1&r=2, or me@a.org.", "See https://a.org/?q=1&r=2 , or me@a.org ."),
        ("A well-known $1,200.50 fee—gone…", "A well-known $ 1,200.50 fee -- gone ..."),
        ("He is No. 1 . . . and so on. Pay £3 or US$5.", "He is No. 1 ... and so on . | Pay £ 3 or US$ 5 ."),
        ("猫 叫。狗 跑？", "猫 叫 。 | 狗 跑 ？"),
        ("The end.The next has apples,pears;figs.", "The end . | The next has apples , pears ; figs ."),
        ("'Come,' she said. 'Tis the dogs' '90s bowl.", "` Come , ' she said . | 'T is the dogs ' '90s bowl ."),
        ("I cannot, gonna, shouldn't've, it´s", "I can not , gon na , should n't 've , it 's"),
        ("She said “I wonder…” and “but I—” too", "She said `` I wonder ... '' and `` but I -- '' too"),
        ('"I--" he wrote:"go" to it—"a mess"—ok', "`` I -- '' he wrote : `` go '' to it -- `` a mess '' -- ok"),
        ("A 12\" disc, a 6' man", "A 12 '' disc , a 6 ' man"),
        ('He said " no " to it', "He said `` no '' to it"),
        ("He said `` no '' and did n't go -LRB- then -RRB- .", "He said `` no '' and did n't go -LRB- then -RRB- ."),
        ("So good😀, 👨‍👩‍👧 @bob", "So good 😀 , 👨‍👩‍👧 @bob"),
        ("\x1b[1;32mThe soup\x1b[0m was\0cold.\0", "The soup was cold ."),
        ("\n \n", ""),
    ],
)
def test_penn_tokens(text, expected):
    assert shown(sentences(text)) == expected


def test_a_contraction_without_its_apostrophe_is_split_only_for_a_treebank_that_has_the_pieces():
    text = "Im sure theyre well, DONT send an IM, its ill and I cant."
    informal = Tokeniser(TokenConventions.learn({}), {"n't", "nt", "ve"}.__contains__, str.istitle)
    assert shown(sentences(text, informal)) == "I m sure they re well , DO NT send an IM , its ill and I ca nt ."
    assert shown(sentences(text)) == "Im sure theyre well , DONT send an IM , its ill and I cant ."


@pytest.mark.parametrize(
    "tokens",
    [
        "We met Mr. Ive today",
        "Jony Ive drew it",
        "as was his wont",
        "as he was wont to say",
        "in thieves ' cant",
        "ask me by IM or by post",
        "the WHOs of the world",
        "Well I ve seen it",
        "I M SO LATE",
        "so I m late and you re not",
        "Do nt go",
    ],
)
def test_a_word_or_a_name_that_looks_like_a_contraction_stays_whole(tokens):
    informal = Tokeniser(TokenConventions.learn({}), {"n't", "nt", "ve", "well"}.__contains__, str.istitle)
    assert shown(sentences(re.sub(r" (?=(?:'|ve|M|m|re|nt) )", "", tokens), informal)) == tokens


def test_the_short_cut_for_plain_stops_changes_no_sentence(monkeypatch):
    pieces = [
        "Owls",
        "hoot",
        "No",
        "no",
        "etc",
        "Dr",
        "Mrs",
        "Yahoo",
        "I",
        "a",
        "II",
        "5",
        "(",
        ")",
        '"',
        "“",
        "”",
        "said",
    ]
    pieces += [".", ".", ". ", ". ", "? ", "! ", " ", " ", " ", " ", "\n", ":)", "[1]"]
    chance = random.Random(0)
    texts = ["".join(chance.choices(pieces, k=30)) for _ in range(3000)]
    found = [shown(sentences(text)) for text in texts]
    monkeypatch.setattr(boundaries, "plain_end", lambda *_: 0)
    assert [shown(sentences(text)) for text in texts] == found


def test_conventions_come_from_the_treebank():
    text = "A \"wild-type\" 'e-mail' and/or -- it."
    assert shown(sentences(text, CRAFT)) == "A “ wild - type ” ‘ e-mail ' and / or -- it ."


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("A heading\n\nAsk Dr.\nLee (at\nAT&T). Go!", "A heading | Ask Dr. Lee ( at AT&T ) . | Go !"),
        ('"Are you coming?"\nshe asked.', "`` Are you coming ? '' she asked ."),
        ("He lives at No.\n10 in town.", "He lives at No. 10 in town ."),
        ("She went to see\nOkoro there.", "She went to see Okoro there ."),
        ("Owls of the north\nOwls hunt at night.", "Owls of the north | Owls hunt at night ."),
        ("My Summer Job\nBy Ann Lee\nLast summer I worked.", "My Summer Job | By Ann Lee | Last summer I worked ."),
        ("It rained.\n[1] Lee, page 3", "It rained . | [ 1 ] Lee , page 3"),
        ("Shopping list\napples\nsoft cheese", "Shopping list | apples | soft cheese"),
        ("It rained (Lee et al.\n2001). Go.", "It rained ( Lee et al. 2001 ) . | Go ."),
        ("Dear Ann,\nThank you for it.", "Dear Ann , | Thank you for it ."),
        (
            "I learned:\n•\tPatience matters\n• tips help\nThe end",
            "I learned : | Patience matters | tips help | The end",
        ),
        ("1. Walk to\n   the wood.\n2. Wait\n- and listen", "Walk to the wood . | Wait | and listen"),
        ("Title\n=====\n2.1 Methods\n\n2.1 million left.", "Title | Methods | 2.1 million left ."),
        ("It was to be on page\n12. She went to the\nhouse.", "It was to be on page 12 . | She went to the house ."),
        ("Hi Bob,\nFriday suits me well enough.", "Hi Bob , | Friday suits me well enough ."),
        (
            "[3/4/24, 10:15:02] Ann: see you at the\n[10:16] Bob: ok\n3/4/24, 9:17 PM - Ann: bye",
            "Ann : see you at the | Bob : ok | Ann : bye",
        ),
        ("Host: So tell us about the\nP1: Well I was there", "Host : So tell us about the | P1 : Well I was there"),
        (
            "Bob wrote:\n> We could try the\n> new place\n>\n>> - I am hungry and\n>> tired\nfine by me",
            "Bob wrote : | We could try the new place | I am hungry and tired | fine by me",
        ),
        ("All of them were\n> 5 mm long.", "All of them were > 5 mm long ."),
        ("Title\vIt rained\u2028and snowed,\u2028Ann said\u2029then", "Title | It rained and snowed , Ann said | then"),
        ("The inter-\nnational and well-\nknown firm", "The international and well-known firm"),
    ],
)
def test_line_breaks(text, expected):
    assert shown(sentences(text)) == expected


def test_a_line_break_can_be_made_to_end_a_sentence():
    assert (
        shown(PENN.paragraph_lines(lines_of_text("Go to the\n\n- wood. It is\nnear")))
        == "Go to the | wood . | It is | near"
    )


def test_offsets_point_into_the_text_as_written():
    text = "x\r\n\r\nThe com\u00adpany\u200b’s ﬁne old\u200bbuilding’s inter-\r\nnational “U.S.”"
    _, sentence = sentences(text)
    assert shown([sentence]) == "The company 's fine old building 's international `` U.S. . ''"
    expected = "The com\u00adpany ’s ﬁne old building ’s inter-\r\nnational “ U.S.  ”".split(" ")
    assert [text[start:end] for start, end in sentence.offsets()] == written(sentence) == expected
    assert sentence.text == text[5:]


def test_a_spaced_ellipsis_and_a_full_stop_share_no_character():
    (sentence,) = sentences("It ended. . . .")
    assert (sentence.words[2:], written(sentence)[2:]) == (["...", "."], [". . .", "."])


MARKDOWN = """\
---
title: Notes
---

# Owls of the *north* #
They are **very** quiet, _rarely_ seen &amp; snake_case: 2*3 \\* 4.

Setext
------
- [x] A coat
  that is warm
  1. Inner item

See [the *guide*](https://a.org/g_(1).html) ![pic](a.png)and<br>run `owls --count`[^1] at <https://a.org/a_b_>.

```
x = count(owls)
```

    indented code

| Owl | Size |
|---|---|
| Barn | small |

> They never
> blink.

<div>html</div><!-- a comment -->
<script>code()</script>

[ref]: https://a.org
"""


@pytest.mark.parametrize(("old", "new"), [("\n", "\n"), ("\n", "\r\n"), ("\n", "\r"), (" ", "\u00a0")])
def test_markdown(old, new):
    text = MARKDOWN.replace(old, new)
    found = list(PENN.markdown(text, print))
    assert shown(found).split(" | ") == [
        "Owls of the north",
        "They are very quiet , rarely seen & snake_case : 2 * 3 * 4 .",
        "Setext",
        "A coat that is warm",
        "Inner item",
        "See the guide and run at https://a.org/a_b_ .",
        "They never blink .",
        "html",
    ]
    pairs = [(word, text[a:b]) for each in found for word, (a, b) in zip(each.words, each.offsets(), strict=True)]
    assert [pair for pair in pairs if pair[0] != pair[1]] == [("&", "&amp;"), ("*", "\\*")]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("See [[Owls]], [[Barn owl|this]] ![[a.png]] and ==more== [[1]]", "See Owls , this and more [ [ 1 ] ]"),
        ("If $x^2$ rises, $5 is $6, or $A and $B", "If rises , $ 5 is $ 6 , or $ A and $ B"),
        ("> [!note]- Owls\n\n:::tip\nUse a torch\n:::", "Owls | Use a torch"),
        ("One  \nTwo\\\nThree<br /><br />Four  \nand five", "One | Two | Three | Four and five"),
        (
            "**Name:** Ann\nDate: Monday\n\nI saw the\nOwl: it flew",
            "Name : Ann | Date : Monday | I saw the Owl : it flew",
        ),
        (
            "<p align=center>It&#39;s <b>here</b></p><p>so is this</p>\n<table><tr><td>No</table>",
            "It 's here | so is this",
        ),
    ],
)
def test_markdown_as_notes_and_web_pages_have_it(text, expected):
    assert shown(PENN.markdown(text, print)) == expected


SUBRIP = """\
1
00:00:01,000 --> 00:00:03,000
{\\an8}I never thought that

2
00:00:03,500 --> 00:00:05,000
Ann would get
to 10

3
00:00:05,500 --> 00:00:06,000
- <i>where are we?</i>
- Tom &amp; I know.
"""
WEBVTT = """\
WEBVTT
Kind: captions

NOTE not spoken

intro
00:01.000 --> 00:03.000 align:start
so here we are

00:03.000 --> 00:04.000
<v Ann>and<00:03.500> then we left
"""


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (SUBRIP, "I never thought that Ann would get to 10 | where are we ? | Tom & I know ."),
        (WEBVTT, "so here we are | and then we left"),
    ],
)
def test_subtitles(text, expected, line_end):
    text = text.replace("\n", line_end)
    found = list(PENN.subtitles(text))
    assert shown(found) == expected
    assert " ".join(text[a:b] for each in found for a, b in each.offsets()) == expected.replace("| ", "").replace(
        "&", "&amp;"
    )


ODD_TEXT = st.text("aB1 .?!,'\"“’`()[]-—…*_#>/@&$=:<|\n\r\t\v\u00a0\u00ad\u200bﬁ😀²", max_size=60)


@given(ODD_TEXT)
def test_tokens_are_in_order_and_leave_out_no_letter(text):
    for tokeniser in (PENN, CRAFT):
        sentence = tokeniser.sentence(text, 7)
        assert list(filter(str.isalpha, "".join(written(sentence)))) == list(filter(str.isalpha, text))
        for found in (
            sentences(text, tokeniser),
            list(tokeniser.markdown(text, print)),
            list(tokeniser.subtitles(text)),
        ):
            places = [place for each in found for offsets in each.offsets() for place in offsets]
            assert places == sorted(places)
            for each in found:
                assert " ".join(each.words).split() == each.words != []
                assert each.text == text[each.offsets()[0][0] : each.offsets()[-1][1]]


@pytest.mark.parametrize(
    ("line", "answered"),
    [("It rained.", 1), ("Why?", 1), ('"Go."', 1), ("It rained. Then", 1), ("Ask Dr.", 0), ("A heading", 0)],
)
def test_a_pause_brings_out_the_sentences_that_have_ended(line, answered):
    found = []

    def lines():
        yield from (Line(0, f"{line}\n"), Pause.PIPE)
        assert len(found) == answered
        yield Line(len(line) + 1, "Lee left.\n")

    for sentence in PENN.running_text(lines()):
        found.append(sentence)
    assert "".join("".join(written(each)) for each in found) == f"{line}Leeleft.".replace(" ", "")


def test_a_long_paragraph_is_split_as_a_short_one_is():
    lines = "Ask Dr.\nLee to go (now! or\nlater) to town. It\nrained in the U.S.\nand so on.\n"
    assert shown(sentences(lines * 1200)) == " | ".join([shown(sentences(lines))] * 1200)


def test_text_that_never_ends_a_sentence_is_cut():
    found = sentences("word " * 50_000 + "\n" + "x" * 100_000)
    assert sum(len(sentence.words) for sentence in found) == 50_001
    assert max(len(sentence.words) for sentence in found) < 10_000


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("It was fun!!We left?!They did.", "It was fun ! ! | We left ? ! | They did ."),
        ("I bought bread .Then I left .", "I bought bread . | Then I left ."),
        (
            "It rained.Owls left. We use System.Out and .Net now.",
            "It rained . | Owls left . | We use System.Out and .Net now .",
        ),
        ("It was lovely:) We left;-) Bye.:D", "It was lovely :) | We left ;-) | Bye . :D"),
        ("The risk.3,4 Owls hunt mice¹ in 5 km².", "The risk . 3,4 | Owls hunt mice ¹ in 5 km² ."),
        ("The -old owls- left, well- well –last.", "The -- old owls -- left , well -- well -- last ."),
        (
            "It is old- and well-known, well-known and -old, in -ing.",
            "It is old- and well-known , well-known and -old , in -ing .",
        ),
        ("(b) Owls left.\n\nII. Owls came.\n\n3. Owls ate.", "( b ) Owls left . | II. Owls came . | Owls ate ."),
    ],
)
def test_marks_that_are_typed_against_a_word(text, expected):
    assert shown(sentences(text)) == expected
