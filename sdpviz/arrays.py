"""Type names shared by the whole package."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]
Random = np.random.Generator
EPSILON = float(np.finfo(np.float64).eps)
