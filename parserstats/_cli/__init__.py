"""The `parserstats` command."""

import importlib
import io
import logging
import os
import pkgutil
import sys
from concurrent.futures import BrokenExecutor

import click

from .. import __version__
from ..preprocess import InputError
from . import commands
from .options import quiet

RECURSION_LIMIT = 20_000  # the libraries that draw trees recurse over them


class _Commands(click.Group):
    """Imports a command only when it is asked for, and turns each expected failure into a message."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        names = (module.name for module in pkgutil.iter_modules(commands.__path__))
        return sorted(name.replace("_", "-") for name in names)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in self.list_commands(ctx):
            return None
        module = importlib.import_module(f"{commands.__name__}.{cmd_name.replace('-', '_')}")
        command: click.Command = module.command
        return command

    def invoke(self, ctx: click.Context) -> None:
        try:
            super().invoke(ctx)
            sys.stdout.flush()
        except InputError as error:
            raise click.ClickException(str(error)) from None
        except BrokenPipeError:
            _discard_output()
        except OSError as error:
            if error.filename is None:
                _discard_output()
            place = "" if error.filename is None else f"{error.filename}: "
            raise click.ClickException(f"{place}{error.strerror or error}") from None
        except MemoryError as error:
            raise click.ClickException(f"out of memory. {error}") from None
        except BrokenExecutor:
            raise click.ClickException("a worker process was killed, perhaps for lack of memory") from None
        except KeyboardInterrupt:
            ctx.exit(130)


def _discard_output() -> None:
    """Or Python would try to flush it once more as it exits, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)


class _Messages(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        click.echo(record.getMessage(), err=True)


@click.group(cls=_Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100})
@click.version_option(__version__, prog_name="parserstats", message="%(prog)s %(version)s")
@quiet
def cli() -> None:
    """Train a lexicalised parser on a treebank, and parse with it.

    \b
    Examples:
      echo "Owls hoot at night." | parserstats parse
      parserstats train my-treebank/ -o my.model
      parserstats parse story.txt -m my.model
      eval "$(_PARSERSTATS_COMPLETE=bash_source parserstats)"   # or zsh_source, fish_source
    """


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start threads that nothing here uses
    sys.setrecursionlimit(RECURSION_LIMIT)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")
    log = logging.getLogger("parserstats")
    log.handlers, log.propagate = [_Messages()], False
    log.setLevel(logging.INFO)
    cli(prog_name="parserstats")
