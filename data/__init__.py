"""The English model, head rules, label tables and the sample treebank."""

from pathlib import Path

ENGLISH_MODEL = Path(__file__).with_name("english.model")
