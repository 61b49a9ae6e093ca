"""What the two set-up commands share: a virtual environment with this checkout installed in it."""

import os
import signal
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]


def run(*command: object, text: str | None = None) -> None:
    """Stop with the command's exit status if it fails. Ctrl-C reaches the command too, which is left to report it."""
    usual_handler = signal.signal(signal.SIGINT, lambda *_: None)  # the command would inherit SIG_IGN
    try:
        status = subprocess.run(list(map(str, command)), input=text, text=True, cwd=ROOT).returncode
    finally:
        signal.signal(signal.SIGINT, usual_handler)
    if status:
        sys.exit(status)


def install(name: str, requirement: str) -> Path:
    """Make or refresh an environment in the checkout, and return its folder of programs."""
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("parserstats needs Python 3.11 or later")
    programs = ROOT / name / ("Scripts" if os.name == "nt" else "bin")
    print(f"Compiling parserstats into {name}; this takes about a minute.", file=sys.stderr, flush=True)
    # `python -m venv` makes links too. Copying over those of an existing environment would fail.
    venv.create(ROOT / name, with_pip=True, symlinks=os.name != "nt")
    run(programs / "python", "-m", "pip", "install", "--quiet", "--disable-pip-version-check", requirement)
    return programs
