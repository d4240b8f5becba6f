"""Gymnasium's base classes and spaces if it is installed, and otherwise the little of them that a learner needs."""

from __future__ import annotations

import importlib
import importlib.util
from typing import Any

import numpy as np
from numpy.typing import NDArray


class Seeded:
    """Has a generator, which reset seeds."""

    _np_random: np.random.Generator | None = None

    @property
    def np_random(self) -> np.random.Generator:
        if self._np_random is None:
            self._np_random = np.random.default_rng()
        return self._np_random

    @property
    def unwrapped(self) -> Seeded:
        return self

    def reset(self, *, seed: int | None = None) -> Any:
        if seed is not None:
            self._np_random = np.random.default_rng(seed)


class Bounds:
    """Stands in for a space: arrays between two bounds, of whole numbers if the bounds are."""

    def __init__(self, low: NDArray[Any], high: NDArray[Any]) -> None:
        self.low, self.high, self.shape, self.dtype = low, high, low.shape, low.dtype
        self._rng = np.random.default_rng()

    def seed(self, seed: int | None = None) -> None:
        self._rng = np.random.default_rng(seed)

    def sample(self) -> Any:
        if self.dtype.kind == "i":
            return self._rng.integers(self.low, self.high + 1)
        return self._rng.uniform(self.low, self.high)

    def contains(self, x: Any) -> bool:
        x = np.asarray(x)
        fits = x.shape == self.shape and np.can_cast(x.dtype, self.dtype)
        return fits and bool(np.all((self.low <= x) & (x <= self.high)))

    __contains__ = contains


class Arms(Bounds):
    n = 2

    def __init__(self, shape: tuple[int, ...]) -> None:
        super().__init__(np.zeros(shape, dtype=np.int64), np.ones(shape, dtype=np.int64))


gymnasium: Any = importlib.import_module("gymnasium") if importlib.util.find_spec("gymnasium") else None

EnvBase: Any = gymnasium.Env if gymnasium else Seeded
VectorEnvBase: Any = gymnasium.vector.VectorEnv if gymnasium else Seeded
has_modes = gymnasium and hasattr(gymnasium.vector, "AutoresetMode")
NEXT_STEP: Any = gymnasium.vector.AutoresetMode.NEXT_STEP if has_modes else "NextStep"


def box(low: NDArray[np.float64], high: NDArray[np.float64]) -> Any:
    return gymnasium.spaces.Box(low, high, dtype=np.float64) if gymnasium else Bounds(low, high)


def one_arm() -> Any:
    return gymnasium.spaces.Discrete(2) if gymnasium else Arms(())


def many_arms(count: int) -> Any:
    return gymnasium.spaces.MultiDiscrete(np.full(count, 2)) if gymnasium else Arms((count,))
