from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

def features_of(words: Sequence[str]) -> NDArray[np.uint32]: ...
