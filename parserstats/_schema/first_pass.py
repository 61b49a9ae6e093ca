"""The settings of the first pass."""

import math
from dataclasses import dataclass

from .settings import SchemaError, setting

_TRUSTED_EPOCHS = 3
_WIDTH_STEP = 32  # each direction of a layer has half the width, and the kernels take 16 floats at a time


@dataclass(frozen=True)
class FirstPass:
    """The size and training of the network, and the weight of its scores in the search.

    Args:
        width: The length of a token's vector, a multiple of 32.
        layers: How many bidirectional LSTM layers there are.
        tokens: How many tokens the network learns from, within the next two bounds.
        least_epochs: The fewest passes over the treebank.
        most_epochs: The most passes over it.
        count_tagger_share: The count model's part in the tag scores. The rest is the network's.
        tagging_share: That part where a sentence is only tagged, if it is larger. The count model takes time, and adds
            more to the tags than to the trees.
        span_weight: The weight, in the search, of the network's scores for phrases.
        head_weight: That of its scores for heads.
        span_ratio: A phrase is barred at worse odds than one to this.
        head_ratio: A head is barred if it is this many times less likely than the word's likeliest.
        hidden: The size of the hidden layer that scores a pair of words, rounded up to a multiple of 16.
            0 for half the width.
        neighbours: Whether a span is also scored by the tokens just outside it.
        members: How many networks are trained, each from its own random start. Their scores are averaged.
        most_features: Only so many of the commonest words, prefixes, suffixes and shapes get a vector. Each takes
            about `members` * `width` / 2 bytes of the file.
        dropout: The share of a token's vector that is hidden in training, if there are ten passes or more. With fewer
            it is less, and with two there is none.
        distrust: A network that has seen its sentences many times is too sure of itself. So `span_weight` and
            `head_weight` are divided by a third of the number of passes, raised to this power, if that exceeds 1.
        case_noise: The share of training sentences that are shown all in small letters, all in capitals, or with
            every word capitalised.
        word_swaps: The chance that training shows a rare word as another word with the same tag. It grows with the
            number of passes as `dropout` does, and so does the next setting.
        feature_dropout: A word, prefix, suffix or shape that is seen n times is hidden with the odds of this to n.
            It is less for a treebank of under 50,000 tokens.
        least_steps: About the fewest steps of descent. A treebank too small for that gets more passes than
            `most_epochs`.
    """

    width: int = setting(16, 1024)
    layers: int = setting(1, 4)
    tokens: int = setting(1)
    least_epochs: float = setting(0.01)
    most_epochs: float = setting(0.01)
    count_tagger_share: float = setting(0, 0.99)
    span_weight: float = setting(0, 100)
    head_weight: float = setting(0, 100)
    span_ratio: float = setting(1)
    head_ratio: float = setting(1)
    hidden: int = setting(0, 1024, default=0)
    neighbours: bool = False
    members: int = setting(1, 8, default=1)
    most_features: int = setting(1, default=10**9)
    dropout: float = setting(0, 0.9, default=0.45)
    tagging_share: float = setting(0, 0.99, default=0.0)
    distrust: float = setting(0, 1, default=0.0)
    case_noise: float = setting(0, 1, default=0.0)
    word_swaps: float = setting(0, 1, default=0.0)
    feature_dropout: float = setting(0, 1000, default=0.0)
    least_steps: int = setting(0, 10**6, default=0)

    def __post_init__(self) -> None:
        if self.width % _WIDTH_STEP:
            raise SchemaError(f"width in first_pass must be a multiple of {_WIDTH_STEP}, not {self.width}")

    def epochs(self, tokens: int) -> float:
        """The number of passes that training makes over a treebank, unless `least_steps` adds more.

        Args:
            tokens: The treebank's size.
        """
        return min(max(self.tokens / max(1, tokens), self.least_epochs), self.most_epochs)

    def trust(self, tokens: int) -> float:
        """What `span_weight` and `head_weight` are multiplied by.

        Args:
            tokens: The size of the treebank that the network learned from.
        """
        return round(math.pow(max(1, self.epochs(tokens) / _TRUSTED_EPOCHS), -self.distrust), 3)
