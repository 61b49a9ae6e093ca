"""Where the package keeps its English model."""

from pathlib import Path

from .. import data

ENGLISH_MODEL = Path(data.__file__).with_name("english.model")
