"""Random draws that are the same on every platform.

They take only raw words from NumPy's PCG64, whose stream never changes, and use only floating-point
operations that every platform rounds alike.
"""

import numbers

import numpy as np
from numpy.typing import NDArray

from .. import _core
from .._errors import InputError
from .._runtime import as_seed

_MAX_WEIGHT = 10_000
# The most gaps between edges that are drawn at once, and the longest gap that one draw can skip.
_BATCH = 1 << 20


class Draws:
    """One seeded stream of random numbers."""

    def __init__(self, seed: int) -> None:
        self._words = np.random.PCG64(as_seed(seed))

    def uniform(self, count: int) -> NDArray[np.float64]:
        """Draws floats from [0, 1)."""
        return (self._words.random_raw(count) >> np.uint64(11)).astype(np.float64) / 2**53

    def weights(self, count: int) -> NDArray[np.int64]:
        """Draws integers from 1 to 10,000."""
        return 1 + (self._words.random_raw(count) % np.uint64(_MAX_WEIGHT)).astype(np.int64)

    def pairs(self, n: int, density: float) -> tuple[NDArray[np.int64], NDArray[np.int64]]:
        """Chooses each pair u < v with probability `density`, and returns the u and the v.

        The pairs are numbered, and what is drawn is the gap from one chosen pair to the next.
        """
        if not isinstance(density, numbers.Real) or not 0 <= density <= 1:
            raise InputError(f"the density must be a number from 0 to 1, not {density!r}")
        total = n * (n - 1) // 2 if density > 0 else 0
        _core.check_graph_size(n, int(total * density))
        longest = min(total, _BATCH)
        chance_within = 1 - np.cumprod(np.full(longest, 1 - float(density)))
        chosen, passed = [np.empty(0, dtype=np.int64)], 0
        while passed < total:
            gaps = np.searchsorted(chance_within, self.uniform(longest), side="right")
            ends = passed + np.cumsum(np.minimum(gaps + 1, longest))
            chosen.append(ends[(gaps < longest) & (ends <= total)] - 1)
            passed = int(ends[-1])
        pairs = np.concatenate(chosen)
        # The pair (u, v) has the number firsts[v] + u.
        firsts = np.cumsum(np.arange(n, dtype=np.int64)) - np.arange(n)
        larger = np.searchsorted(firsts, pairs, side="right") - 1
        return pairs - firsts[larger], larger
