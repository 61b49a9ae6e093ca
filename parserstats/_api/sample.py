"""The model of the bundled treebank, trained at first use and then kept in the user's cache folder."""

import contextlib
import hashlib
import logging
import os
from functools import cache
from importlib import resources
from pathlib import Path

from .. import __version__
from .._storage.container import FormatError
from .model import Model, load
from .training import train

_log = logging.getLogger("parserstats")


def sample_model() -> Model:
    """The model of the bundled treebank: good for a first try, and too small for real work."""
    _advise_once()
    data = Path(str(resources.files("parserstats.data")))
    path = _cache_folder() / f"sample-{_fingerprint(data)}.model"
    with contextlib.suppress(OSError, FormatError):
        if path.exists():
            return load(path)
    _log.info("Training it takes a few seconds, this once.")
    model = train(data / "treebank")
    with contextlib.suppress(OSError):  # with nowhere to write, it is simply trained again next time
        path.parent.mkdir(parents=True, exist_ok=True)
        model.save(path)
    return model


@cache
def _advise_once() -> None:
    _log.warning(
        "Using the small sample model. For a better one, run `parserstats train TREEBANK -o MODEL` "
        "(try nltk:treebank), and pass -m MODEL."
    )


def _cache_folder() -> Path:
    base = os.environ.get("XDG_CACHE_HOME") or os.environ.get("LOCALAPPDATA")
    return Path(base or os.path.expanduser("~/.cache")) / "parserstats"


def _fingerprint(data: Path) -> str:
    digest = hashlib.sha256(__version__.encode())
    for pattern in ("*.rules", "presets/*.toml", "treebank/*.mrg"):
        for path in sorted(data.glob(pattern)):
            digest.update(path.read_bytes())
    return digest.hexdigest()[:16]
