"""What a user may choose about parsing."""

import numbers
from dataclasses import dataclass

from .._estimator.cache_info import CACHE_SIZE

_LEAST = {"beam_size": 0, "k_best": 1, "cache_size": 0}
_MOST = 2**31 - 1


@dataclass(frozen=True)
class Options:
    """`Parser` explains them. None leaves a choice to the model's schema."""

    beam: float | None = None
    beam_size: int | None = None
    comma_constraint: bool | None = None
    k_best: int = 1
    keep_tags: bool = False
    keep_base_nps: bool = False
    traces: bool = False
    own_labels: bool = False  # leave NPB, -A and the like in the trees
    cache_size: int = CACHE_SIZE
    confidence: bool = False
    function_tags: bool | None = None

    def __post_init__(self) -> None:
        if self.function_tags not in (None, True, False):
            raise ValueError(f"function_tags must be True, False or None, not {self.function_tags!r}")
        if self.beam is not None:
            if not (isinstance(self.beam, numbers.Real) and self.beam >= 1):
                raise ValueError(f"beam is a ratio of probabilities, and must be 1 or more, not {self.beam!r}")
            object.__setattr__(self, "beam", float(self.beam))
        for name, least in _LEAST.items():
            value = getattr(self, name)
            if value is None and name == "beam_size":
                continue
            if not (isinstance(value, numbers.Integral) and least <= int(value) <= _MOST):
                raise ValueError(f"{name} must be a whole number from {least} to 2**31 - 1, not {value!r}")
            object.__setattr__(self, name, int(value))
