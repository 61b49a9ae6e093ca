"""The service's routes, over HTTP, against the commands and the library."""

import json
import math
import re
import shutil
import subprocess
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest

import parserstats as ps
from helpers import ROOT, words_of
from serving import reply_to, running_service

TEXT = "The old owl (a tawny 🦉) didn’t sleep.\r\n\r\n“She watched it from the barn,” he said."
TOKENS = [["Owls", "hoot", "."], ["I", "saw", "the", "man", "with", "the", "telescope"]]


@pytest.fixture(scope="module")
def service():
    with running_service("--allow-origin", "HTTP://localhost:3000/", "--allow-host", "parser.test") as running:
        yield running


def printed(output):
    """The objects of a command's JSON, as the service gives them: a request has no file's name."""
    lines = output.out.replace('"source": "in.txt"', '"source": null').splitlines()
    return [json.loads(line) for line in lines if line]


@pytest.mark.parametrize(
    ("options", "flags"),
    [
        ({}, []),
        ({"confidence": True}, ["--confidence"]),
        ({"function_tags": True}, ["--function-tags"]),
        ({"k_best": 3, "confidence": True}, ["--k-best", 3, "--confidence"]),
        *(({"input": form}, ["--input", form]) for form in ("lines", "markdown", "html")),
    ],
)
def test_parse_answers_with_what_the_command_prints(service, call, write, options, flags):
    expected = printed(call("parse", write("in.txt", TEXT), "--format", "json", *flags))
    assert expected
    assert service.answer("/parse", text=TEXT, **options) == expected


def test_score_answers_with_what_the_command_prints(service, call, write):
    expected = printed(call("score", write("in.txt", TEXT), "--input", "text", "--json"))
    assert len(expected) == 2
    assert service.answer("/score", text=TEXT) == expected


def test_a_model_of_an_earlier_release_cannot_score_but_goes_on_parsing():
    with running_service("-m", ROOT / "tests/data/formats/1/trie.model") as old:
        refusal = old.ask("/score", {"text": "Owls hoot."})
        assert refusal.status == 422
        assert "Train it again" in refusal.json["error"]
        refusal = old.ask("/parse", {"text": "Owls hoot.", "function_tags": True})
        assert refusal.status == 422
        assert "has not learned function tags" in refusal.json["error"]
        assert old.answer("/parse", text="Owls hoot.")


def test_a_search_sees_function_tags_on_request(service):
    query = {"text": "The owl watched the barn.", "pattern": "NP-SBJ"}
    assert service.answer("/search", **query) == []
    assert [match["text"] for match in service.answer("/search", **query, function_tags=True)] == ["The owl"]


def test_tokens_are_one_sentence_or_a_list_of_them(service, call, write):
    path = write("in.txt", "\n".join(map(" ".join, TOKENS)))
    expected = printed(call("parse", path, "--input", "tokens", "--format", "json"))
    assert service.answer("/parse", tokens=TOKENS[0]) == expected[:1]
    assert [each["tree"] for each in service.answer("/parse", tokens=TOKENS)] == [each["tree"] for each in expected]


@pytest.mark.parametrize(("path", "options"), [("/parse", {}), ("/score", {}), ("/search", {"pattern": "NP"})])
def test_a_batch_has_a_list_for_each_text_even_an_empty_one(service, path, options):
    texts = [TEXT, "", "Mice hide.", " \n"]
    answers = service.answer(path, texts=texts, **options)
    assert answers == [service.answer(path, text=text, **options) for text in texts]
    assert list(map(bool, answers)) == [True, False, True, False]
    assert service.answer(path, texts=[], **options) == service.answer(path, tokens=[], **options) == []


@pytest.mark.parametrize("pattern", ["NP", "S < NP=subject ?< ADVP=manner", "VP <# /^VB/=head", "barn"])
def test_search_answers_with_what_the_command_prints(service, call, write, pattern):
    call("parse", write("in.txt", TEXT), "--format", "json", "-o", "parsed.jsonl")
    expected = printed(call("search", pattern, "parsed.jsonl", "--format", "json", "--context", 2))
    assert expected
    assert service.answer("/search", text=TEXT, pattern=pattern, context=2) == expected


def test_a_label_that_no_tree_has_draws_a_warning(service):
    reply = service.ask("/search", {"text": "Owls hoot.", "pattern": "NP < Nöun"})
    assert (reply.json, json.loads(reply.headers["Parserstats-Warnings"])) == (
        [],
        ["No tree has the label or word Nöun."],
    )
    assert "Parserstats-Warnings" not in service.ask("/search", {"text": "Owls hoot.", "pattern": "NP"}).headers


def test_the_model_and_the_health(service):
    assert service.answer("/model") == ps.english_model().info()
    assert service.answer("/health") == {"status": "ok", "version": ps.__version__}


def test_32_clients_at_once_each_get_their_own_answers(service, held_out):
    queries = [{"tokens": words_of(tree), "k_best": 1 + number % 3} for number, tree in enumerate(held_out[:96])]
    with ThreadPoolExecutor(32) as clients:
        together = list(clients.map(lambda query: service.answer("/parse", **query), queries))
    assert together == [service.answer("/parse", **query) for query in queries]


def test_openapi_describes_every_key_of_the_answers(service):
    description = service.answer("/openapi.json")

    def fits(value, schema):
        if "$ref" in schema:
            return fits(value, description["components"]["schemas"][schema["$ref"].rpartition("/")[2]])
        if alternatives := schema.get("anyOf") or schema.get("oneOf"):
            return any(fits(value, each) for each in alternatives)
        if isinstance(value, list):
            return schema.get("type") == "array" and all(fits(each, schema["items"]) for each in value)
        if isinstance(value, dict):
            known = {key: schema.get("properties", {}).get(key, schema.get("additionalProperties")) for key in value}
            return set(schema.get("required", ())) <= set(value) and all(
                known[k] and fits(value[k], known[k]) for k in value
            )
        kind = {str: "string", int: "integer", float: "number", bool: "boolean", type(None): "null"}[type(value)]
        return schema.get("type") == kind or value in schema.get("enum", ())

    more = {
        "/parse": [{"texts": [TEXT], "k_best": 2, "confidence": True}, {"tokens": ["owls"] * 300}],
        "/search": [{"texts": [TEXT], "pattern": "S < NP=a ?< ADVP=b", "context": 1}],
    }
    assert {"/parse", "/search", "/model", "/health"} <= set(description["paths"])
    for path, methods in description["paths"].items():
        (operation,) = methods.values()
        body = operation.get("requestBody", {}).get("content", {}).get("application/json", {})
        schema = operation["responses"]["200"]["content"]["application/json"]["schema"]
        for query in [body.get("example", {}), *more.get(path, ())]:
            answer = service.answer(path, **query)
            assert answer
            assert fits(answer, schema), (path, query)
            assert not query or fits(query, body["schema"])
        assert not fits([{"colour": 1}], schema)


@pytest.mark.parametrize(
    ("body", "status", "cause"),
    [
        (b"", 400, "it is empty"),
        (b"{'text': 'Owls'}", 400, "(byte 1)"),
        (b'{"text": "Owls', 400, "not JSON"),
        (b'{"text": "\\ud83e."}', 400, "not JSON"),
        ('{"text": "café"}'.encode("latin-1"), 400, "not UTF-8, at byte 13"),
        ('{"text": "Owls"}'.encode("utf-16"), 400, "not UTF-8"),
        pytest.param(b"[" * 100_000, 422, "Expected `object`", id="nested"),
        ({}, 422, "exactly one of"),
        ({"text": "a", "tokens": ["a"]}, 422, "exactly one of"),
        ({"text": "a", "kbest": 2}, 422, "no key `kbest`; the keys are text, texts, tokens, input, k_best"),
        ({"text": ["a", "b"]}, 422, "use `texts`"),
        ({"texts": ["a", None]}, 422, "texts[1]"),
        ({"tokens": "Owls hoot"}, 422, "Split the sentence"),
        ({"tokens": ["a", ["b"]]}, 422, "not a mixture"),
        ({"tokens": [["a"], []]}, 422, "sentence 2 of `tokens` has no token"),
        ({"tokens": ["in", "New York"]}, 422, "token 2, 'New York'"),
        ({"tokens": ["a"], "input": "html"}, 422, "does not go with"),
        ({"text": "a", "input": "/etc/hosts"}, 422, "$.input"),
        *(({"text": "a", "k_best": k}, 422, "$.k_best") for k in (0, 101, 2.5, "2", True)),
        ({"text": "a" * 1_000_001}, 413, "1,000,001 characters, and the limit is 1,000,000"),
        ({"tokens": ["owl"] * 5000, "k_best": 100}, 413, "count as 2,000,000"),
        ({"texts": [""] * 50_001}, 413, "at most 50,000 texts"),
        pytest.param(b" " * (9 << 20), 413, "over 8,388,608 bytes", id="large"),
    ],
)
def test_a_bad_request_is_refused_with_its_cause(service, body, status, cause):
    reply = service.ask("/parse", body, Connection="close")
    assert reply.status == status
    assert cause in reply.json["error"]


def test_a_large_body_is_refused_before_it_is_sent_or_without_a_length(service):
    assert service.ask("/parse", b"", Content_Length=str(10**12), Expect="100-continue").status == 413
    assert service.ask("/parse", (b" " * (1 << 20) for _ in range(9))).status == 413


def test_a_byte_order_mark_and_any_content_type_are_accepted(service):
    body = '{"text": "Owls hoot."}'.encode("utf-8-sig")
    reply = service.ask("/parse", body, Content_Type="application/x-www-form-urlencoded")
    assert reply.json == service.answer("/parse", text="Owls hoot.")


def test_a_bad_pattern_is_refused_with_its_place(service):
    reply = service.ask("/search", {"text": "Owls hoot.", "pattern": "S <\n (NP <"})
    assert (reply.status, reply.json["line"], reply.json["column"]) == (422, 2, 7)
    assert "at character 7 of line 2" in reply.json["error"]
    assert "$.pattern" in service.ask("/search", {"text": "a", "pattern": "a" * 10_001}).json["error"]


def test_a_search_that_finds_too_much_is_refused(service):
    pattern = "__ " + " ".join(f"== __=n{number}" for number in range(99))
    reply = service.ask("/search", {"text": "The owl slept. " * 300, "pattern": pattern})
    assert (reply.status, reply.json["error"]) == (
        422,
        "the pattern finds over 200,000 phrases; send the text in parts",
    )


def test_a_request_cannot_name_a_file(service):
    assert service.answer("/parse", text=__file__)[0]["text"] == __file__
    assert service.ask("/_page/main.js").headers["Content-Type"].startswith("text/javascript")
    for path in ("/_page/../app.py", "/_page/%2e%2e/app.py", "/_page/..%5capp.py", "/app.py"):
        assert service.ask(path).status == 404


def test_a_wrong_method_or_path_is_explained(service):
    reply = service.ask("/parse")
    assert (reply.status, reply.headers["Allow"]) == (405, "POST")
    assert "/openapi.json lists the routes" in service.ask("/tag", {}).json["error"]


def test_only_known_hosts_are_answered(service):
    for host in ("localhost:9", "LOCALHOST.", "127.0.0.1", "[::1]:8000", "192.0.2.7:80", "parser.test"):
        assert service.ask("/health", Host=host).status == 200
    for host in ("other.test", "localhost.other.test", "127.0.0.1.other.test", "localhost@other.test", "[::1", ""):
        assert service.ask("/", Host=host).status == service.ask("/parse", {"text": "a"}, Host=host).status == 403
    assert "--allow-host other.test" in service.ask("/", Host="other.test:80").json["error"]


def test_only_its_own_origin_and_those_allowed_are_answered(service):
    query, allowed = {"text": "Owls hoot."}, "http://localhost:3000"
    assert service.ask("/parse", query, Origin=service.url.rstrip("/")).status == 200
    for origin in ("http://other.test", "null", "http://127.0.0.1:1", "http://localhost:30000"):
        reply = service.ask("/parse", query, Origin=origin)
        assert (reply.status, reply.headers["Access-Control-Allow-Origin"]) == (403, None)
    preflight = {"Access_Control_Request_Method": "POST", "Access_Control_Request_Headers": "content-type"}
    for reply, status in (
        (service.ask("/parse", method="OPTIONS", Origin=allowed, **preflight), 200),
        (service.ask("/parse", query, Origin=allowed), 200),
        (service.ask("/parse", {}, Origin=allowed), 422),
    ):
        assert (reply.status, reply.headers["Access-Control-Allow-Origin"]) == (status, allowed)


def test_a_connection_serves_on_after_a_refusal(service):
    with closing(service.connection()) as connection:
        for body, status in ((b" " * (9 << 20), 413), (b"{", 400), (b'{"text": "Owls hoot."}', 200)):
            connection.request("POST", "/parse", body)
            assert reply_to(connection).status == status


def check_derivations(service, sentences):
    """Each reading's events multiply to its probability, and each rule is under the phrase with its head word."""
    for tokens in sentences:
        for parse in service.answer("/parse", tokens=tokens, k_best=10, confidence=True)[0]["parses"][:2]:
            rules = service.answer("/_page/derivation", tokens=tokens, tree=parse["tree"])["rules"]
            events = [event for rule in rules for event in rule["events"]]
            total = math.fsum(math.log(event["probability"]) for event in events)
            assert total == pytest.approx(parse["log_probability"], abs=1e-2)
            generated = [place for event in events for place in event["tokens"]]
            assert len(set(generated)) == len(generated)
            if not parse["fallback"]:
                assert {rule["span"] for rule in rules} == set(range(len(parse["spans"])))
                assert {place for place, token in enumerate(tokens) if token.isalpha()} <= set(generated)
            for rule in filter(lambda rule: rule["span"], rules):
                span = parse["spans"][rule["span"]]
                assert not tokens[span["head"]].isalpha() or re.match(
                    rf"[^(]+\({tokens[span['head']]}†?\)", rule["rule"], re.IGNORECASE
                )


def test_the_page_gets_the_derivation_of_each_reading(service, held_out):
    odd = [
        ["."],
        ["(", "Hi", ")"],
        ["SHE", "SOLD", "IT"],
        ["very", ",", "very", ",", "old"],
        ["Owls", "hoot", ";"] * 90,
    ]
    check_derivations(service, [*map(words_of, held_out[::8]), *odd])
    assert service.ask("/_page/derivation", {"tokens": ["Owls"], "tree": "(TOP (VB Owls))"}).status == 422


def test_the_page_gets_derivations_with_traces(trained, training, tmp_path):
    trained("collins3").save(tmp_path / "three.model")
    relatives = [words_of(tree) for tree in training if "*T*" in str(tree) and "WHNP" in str(tree)]
    with running_service("-m", tmp_path / "three.model") as service:
        assert service.answer("/model")["preset"] == "collins3"
        check_derivations(service, relatives[:8])
        (parse,) = service.answer("/parse", tokens=relatives[0])
        rules = service.answer("/_page/derivation", tokens=relatives[0], tree=parse["tree"])["rules"]
    (factor,) = rules[1]["events"][0]["factors"]
    assert "d / (d + 5u)" in factor["notes"][0]
    counts = [(level["denominator"], level["diversity"]) for level in factor["levels"]]
    assert [level["weight"] for level in factor["levels"]] == pytest.approx([d and d / (d + 5 * u) for d, u in counts])


@pytest.mark.parametrize(
    ("language", "command", "probe"),
    [
        ("sh", ["bash", "-e", "example.sh"], ["bash", "-c", "curl --version"]),
        ("js", ["node", "example.mjs"], ["node", "-e", "fetch"]),
        ("r", ["Rscript", "example.R"], ["Rscript", "-e", "library(httr)"]),
        ("java", ["java", "Example.java"], ["javac", "--version"]),
    ],
)
def test_the_examples_of_the_manual(service, tmp_path, language, command, probe):
    if not shutil.which(probe[0]) or subprocess.run(probe, capture_output=True).returncode:
        pytest.skip(f"`{' '.join(probe)}` does not work here")
    page = (ROOT / "docs/service.md").read_text("utf-8")
    code = "".join(re.findall(rf"^```{language} service\n(.*?)^```", page, re.S | re.M))
    (tmp_path / command[-1]).write_text(code.replace("http://127.0.0.1:8000/", service.url), "utf-8")
    output = subprocess.run(command, cwd=tmp_path, capture_output=True, encoding="utf-8", check=True).stdout
    shown = re.findall(r"^(?:#|//) (.*)", code, re.M)
    assert shown
    for line in shown:
        assert re.search(".*".join(map(re.escape, line.split("…"))), output), line
