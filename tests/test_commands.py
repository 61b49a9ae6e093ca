"""The commands, each run as its own process."""

import json
import os
import signal
import subprocess
import sys
import time
from xml.etree import ElementTree

import nltk
import pytest

import parserstats as ps
from helpers import SAMPLE, THREE, words_of
from parserstats._cli import cli
from parserstats._formats.parses import FORMATS

COMMAND = [sys.executable, "-P", "-m", "parserstats"]
posix = pytest.mark.skipif(os.name != "posix", reason="needs signals and resource limits")


@pytest.fixture
def parse(run, model_file):
    return lambda *arguments, **options: run("parse", "-m", model_file, "--input", "tokens", *arguments, **options)


@pytest.fixture(scope="module")
def sentences(held_out):
    return "".join(" ".join(words_of(tree)) + "\n" for tree in held_out)


def test_first_contact(run):
    result = run("parse", text="Mr. Lee didn’t leave\nthe U.S. in Jan. Did he?")
    assert result.err == ""
    first, second = (nltk.Tree.fromstring(line).leaves() for line in result.out.splitlines())
    assert (first[:4], second) == (["Mr.", "Lee", "did", "n't"], ["Did", "he", "?"])
    quiet = run("tag", "--quiet", text="The dog barked. It ran.")
    assert (quiet.out.splitlines()[1], quiet.err) == ("It/PRP ran/VBD ./.", "")


def test_every_help_has_an_example():
    def commands(group):
        for name in group.list_commands(None):
            yield (command := group.get_command(None, name))
            yield from commands(command) if hasattr(command, "list_commands") else []

    assert len(found := list(commands(cli))) > 20
    assert [command.name for command in found if "Example" not in command.help] == []


def test_version_completion_and_bad_usage(run):
    assert run("--version").out.startswith(f"parserstats {ps.__version__}\n")
    completion = {"_PARSERSTATS_COMPLETE": "bash_complete", "COMP_WORDS": "parserstats pa", "COMP_CWORD": "1"}
    assert "parse" in run(env=os.environ | completion).out
    for arguments in (["parse", "--beam", "0"], ["parse", "--keep-tags"], ["train"], ["tag", "--encoding", "hex"]):
        run(*arguments, status=2)
    assert "nowhere: No such file" in run("parse", "-m", "nowhere", status=1).err


def test_parsing_prose_needs_no_nltk(run):
    imported = run("parse", text="Owls hoot.\n", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}).err
    assert "numpy" in imported
    assert "nltk" not in imported


def test_train_info_check_score_and_explain(run, tmp_path):
    assert run("train", SAMPLE / "news.mrg", "-o", "m", "--preset", "collins2").out == ""
    assert json.loads(run("info", "m", "--json").out)["trees"] == len((SAMPLE / "news.mrg").read_text().splitlines())
    assert "baseline" in run("check", SAMPLE / "business.mrg", "-m", "m").out
    assert "most tags wrong" in run("check", "-m", "m", text="(S (Q the) (Q of))", status=1).err
    scores = list(map(float, run("score", "-m", "m", text=THREE).out.split()))
    model = ps.load(tmp_path / "m")
    assert scores == pytest.approx([model.score(nltk.Tree.fromstring(line)) for line in THREE.splitlines()])
    explained = [json.loads(line) for line in run("explain", "-m", "m", "--json", text=THREE).out.splitlines()]
    assert [tree["log_probability"] for tree in explained] == pytest.approx(scores)
    assert "diversity" in run("explain", "--levels", "-m", "m", text=THREE).out


def test_check_fails_on_a_model_whose_smoothing_is_broken(run, tmp_path):
    broken = "\n".join(f"[distributions.{name}]\na = 1e30" for name in ("emission", "spelling"))
    (tmp_path / "broken.toml").write_text(f'extends = "collins2"\n{broken}')
    run("train", SAMPLE, "-o", "m", "--schema", "broken.toml")
    assert "broken" in run("check", SAMPLE, "-m", "m", status=1).err


def test_printed_schemas_and_rules_train_the_same_model(run, tmp_path):
    (tmp_path / "s").write_text(run("schema", "--preset", "collins3").out)
    (tmp_path / "r").write_bytes(run("rules").out.replace("\n", "\r\n").encode("utf-16"))
    run("train", "-o", "a", "--schema", "s", "--head-rules", "r", text=THREE)
    run("train", "-o", "b", "--preset", "collins3", text=THREE)
    run("merge", "a", "b", "-o", "c")
    assert (tmp_path / "a").read_bytes() == (tmp_path / "b").read_bytes()
    assert ps.load(tmp_path / "c").info()["trees"] == 6


def test_events(run):
    assert "3 hoot VBP S VP 10000 00000\n" in run("events", text=THREE).out
    events = [json.loads(line) for line in run("events", "--json", text=THREE).out.splitlines()]
    assert {"type": "Prior", "label": "NP-A", "word": "Owls", "tag": "NNS"} in events


def test_a_malformed_tree_leaves_the_old_model(run, tmp_path):
    (tmp_path / "bank").write_text(THREE + "( (VP ate (NP (NN pie))))", "utf-8")
    (tmp_path / "m").write_text("old")
    assert "bank:4:11: the word 'ate'" in run("train", "bank", "-o", "m", "--force", status=1).err
    assert "also an input" in run("train", "bank", "-o", "bank", status=1).err
    assert (tmp_path / "m").read_text() == "old"
    assert "Skipped 1 bad tree" in run("train", "bank", "-o", "m", "--force", "--skip-bad").err


@pytest.mark.parametrize(
    ("kind", "line"), [("lines", "Owls hoot."), ("tokens", "Owls"), ("tagged", "1/2/CD"), ("collins", "1 a DT")]
)
def test_blank_lines_stay_aligned(parse, kind, line):
    lines = parse("--input", kind, text=f"\n{line}\n \r\n{line}").out.split("\n")
    assert [line[:4] for line in lines] == ["", "(TOP", "", "(TOP", ""]


def test_bad_input_is_located_after_the_lines_before_it_are_answered(parse):
    for jobs in (1, 2):
        result = parse("--input", "tagged", "--jobs", jobs, text="Owls/NNS\nOwls/NNS hoot\n", status=1)
        assert result.out.count("(TOP") == 1
        assert "<stdin>:2: token 2, 'hoot', is not word/TAG" in result.err


def test_a_very_long_sentence_between_two_short_ones(parse, sentences):
    words = (sentences.split() * 5)[:5000]
    result = parse("--format", "json", text=f"Owls hoot\n{' '.join(words)}\nOwls hoot\n")
    first, long, last = map(json.loads, result.out.splitlines())
    assert long["fallback_reason"] == "too long"
    assert (long["tokens"], long["fallback"], first["fallback"], first["tree"]) == (words, True, False, last["tree"])
    assert "1 of 3 sentences got a fallback tree of fragments: 2 (too long: 1)" in result.err


def test_users_text_stays_text_in_every_format(parse):
    words = ["<script>", "a&b", '"q"', "f(x)", "\\", "#", "_", "é\u2028x", "\x1b[2J"]
    out = {name: parse("--format", name, text=" ".join(words) + "\n").out for name in FORMATS}
    for name in ("brackets", "indented"):
        assert words_of(ps.preprocess.read_tree(out[name])) == [*words[:3], "f-LRB-x-RRB-", *words[4:]]
    assert len(ps.preprocess.read_tree(out["headed"]).leaves()) == len(words)
    assert [json.loads(line)["tokens"] for line in out["json"].splitlines()] == [words]
    rows = [line.split("\t") for line in out["conllu"].split("\n") if line[:1].isdigit()]
    assert ([row[1] for row in rows], {len(row) for row in rows}) == ([*words[:7], "é x", words[8]], {10})
    assert set(words[:7]) <= set(ElementTree.fromstring(out["svg"]).itertext())
    assert "\x1b" not in out["drawing"]
    assert all(word in out["drawing"] for word in words[:7])


def test_heads_in_each_format(parse):
    def out(name):
        return parse("--format", name, text="The company sold it .\n").out

    record = json.loads(out("json"))
    assert record["heads"] == [1, 2, -1, 2, 2]
    assert record["spans"][1:3] == [
        {"label": "S", "start": 0, "end": 5, "head": 2},
        {"label": "NP", "start": 0, "end": 2, "head": 1},
    ]
    assert out("headed").startswith("(TOP[sold] (S[sold] (NP[company] (DT The)")
    assert "3\tsold\t_\tVERB\tVBD\t_\t0\troot\t_\t_\n4\tit\t_\tPRON\tPRP\t_\t3\tdep" in out("conllu")
    assert out("collins").split("\n")[1] == (
        "(TOP~sold~1~1 (S~sold~2~2 (NPB~company~2~2 The/DT company/NN ) "
        "(VP~sold~2~1 sold/VBD (NPB~it~1~1 it/PRP ./PUNC. ) ) ) ) "
    )


def test_k_best_and_collinss_switches(parse, sentences):
    rows = [line.split("\t") for line in parse("--k-best", 4, text="She saw a man with it\n").out.strip().split("\n")]
    assert len({tree for _, _, tree in rows}) == 4
    assert [float(row[0]) for row in rows] == sorted((float(row[0]) for row in rows), reverse=True)
    switches = [
        [],
        ["--no-adjacency"],
        ["--no-verb"],
        ["--no-comma-constraint"],
        ["--keep-base-nps"],
        ["--beam-size", 3],
    ]
    assert len({parse(*switch, "--format", "json", text=sentences).out for switch in switches}) == len(switches)


def test_jobs_and_resuming_change_nothing(parse, sentences, tmp_path):
    text = "Owls hoot\n\n" * 300 + sentences
    expected = parse(text=text).out
    assert parse("--jobs", 2, text=text).out == expected
    assert parse("--jobs", 2, "--resume", "shards", text=text).out == expected
    lost, kept = sorted((tmp_path / "shards").iterdir(), key=lambda path: path.stat().st_size)
    lost.unlink()
    kept.write_text(kept.read_text().replace("(TOP", "(KEPT"))
    resumed = parse("--resume", "shards", text=text).out
    assert "(KEPT" in resumed
    assert resumed.replace("(KEPT", "(TOP") == expected


def started(*arguments, **options):
    pipes = dict.fromkeys(["stdin", "stdout", "stderr"], subprocess.PIPE)
    return subprocess.Popen([*COMMAND, *map(str, arguments)], text=True, **pipes, **options)


@pytest.mark.parametrize("arguments", [["parse", "--input", "tokens"], ["parse"], ["tag", "--input", "paragraphs"]])
def test_each_line_is_answered_as_it_comes_and_a_closed_pipe_is_quiet(model_file, arguments):
    with started(*arguments, "-m", model_file) as process:
        for word, stop in (("Owls", "."), ("Mice", "?")):
            print(word, "hoot", stop, file=process.stdin, flush=True)
            assert word in process.stdout.readline()
        process.stdout.close()
        print("Bats hoot .", file=process.stdin, flush=True)
        assert (process.wait(60), process.stderr.read()) == (0, "")


@posix
def test_ctrl_c_stops_the_search_of_one_sentence(model_file):
    """Searching these unknown words exhaustively takes minutes. A process that went on would meet its CPU limit."""
    import resource

    limited = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_CPU, (10, 10))}
    with started("parse", "-m", model_file, "--input", "tokens", "--beam", "inf", **limited) as process:
        print("Owls\n" + "zorb " * 200, file=process.stdin, flush=True)
        process.stdout.readline()
        time.sleep(0.5)
        process.send_signal(signal.SIGINT)
        assert (process.wait(120), process.stdout.read(), process.stderr.read()) == (130, "", "")


def test_spawned_workers_print_a_very_deep_tree(tmp_path):
    """The tree's 245 words each lie under three more phrases, which is deeper than Python recurses by default."""
    chain = "(A (W w) (B (C " * 20 + "(A (E e))" + ")))" * 20
    ps.train([ps.preprocess.read_tree(chain)] * 6, "collins1").save(tmp_path / "deep.model")
    script = "import multiprocessing as m; m.set_start_method('spawn'); from parserstats._cli import main; main()"
    arguments = ["parse", "-m", tmp_path / "deep.model", "--input", "tokens", "--format", "indented", "--jobs", "2"]
    command = [sys.executable, "-P", "-c", script, *arguments]
    result = subprocess.run(command, input="w " * 244 + "e\n", capture_output=True, text=True, check=True)
    assert result.stdout.count("(B") == 244
    assert len(ps.preprocess.read_tree(result.stdout).leaves()) == 245


def test_workers_end_with_their_parent(model_file):
    with started("parse", "-m", model_file, "--input", "tokens", "--jobs", 2) as process:
        print("Owls hoot\n" * 2000, file=process.stdin, flush=True)
        process.stdout.readline()
        process.kill()
        _, errors = process.communicate(timeout=60)  # the pipes close only when no worker holds them
    # Where workers are spawned, Python itself complains in one that was still starting.
    assert errors == "" or "in spawn_main" in errors


@posix
def test_a_full_disk_leaves_the_old_file(run, tmp_path):
    import resource

    (tmp_path / "m").write_text("old")
    small = {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000))}
    result = run("train", "-o", "m", "--force", "--preset", "collins2", text=THREE, status=1, **small)
    assert "m: File too large" in result.err
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("m", "old")]


@pytest.mark.skipif(sys.platform != "linux", reason="reads its own size from /proc")
def test_a_failed_allocation_raises_memory_error(model_file):
    script = f"""
import resource, parserstats as ps
parser = ps.Parser(ps.load({str(model_file)!r}))
size = int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + 2**25
resource.setrlimit(resource.RLIMIT_AS, (size, size))
parser.parse_one(["Owls"])
"""
    result = subprocess.run([sys.executable, "-P", "-c", script], capture_output=True, text=True)
    assert result.stderr.splitlines()[-1].startswith("MemoryError")
