"""Episodes that the binary steps in lockstep. cmd/internal/episodes has the format of the requests."""

from __future__ import annotations

import json
import warnings
from typing import Any, Mapping

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ._command import Command
from ._errors import Error
from ._past import Floats
from ._session import Session
from ._studies import OWN

OUTCOME = 3  # its place in an observation
UNBOUNDED = float(np.finfo(np.float32).max)
# A study has at most a million replications, so those drawn at random are never any study's.
FIRST_UNSEEDED, LAST_REPLICATION = 2**32, 2**63 - 1


class Episodes:
    def __init__(self, config: Any, count: int, estimator: Any, reward: str, training: bool, workers: int | None,
                 quiet: bool, keys: Mapping[str, Any]) -> None:
        if reward not in ("error", "outcome"):
            raise ValueError(f'reward: {reward!r} is not known; choose "error" or "outcome"')
        self._count, self._is_scored = count, reward == "error"
        is_name = isinstance(estimator, str)
        self._command = Command("episodes", quiet)
        self._command.config(config)
        self._command.override(keys, estimator=None if is_name else {OWN: estimator})
        self._command.flags(count=count, estimator=estimator if is_name else OWN, workers=workers,
                            training=training, unscored=not self._is_scored)
        self._session: Session | None = None
        self._steps_left = 0
        self._has_warned = quiet
        outline = self._start()
        self.days: int = outline["days"]
        self.steps_per_day: int = outline["steps_per_day"]
        self.names: list[str] = outline["observation"]
        self.truth: float | None = outline["truth"]["ate"] if self._is_scored else None

    def _start(self) -> Any:
        self._session = self._command.start()
        return json.loads(self._ask(None))

    def _ask(self, request: bytes | None) -> bytes:
        """After any exception the two sides are out of step, so the binary is ended. A reset starts it again."""
        assert self._session is not None
        try:
            if request is not None:
                self._session.send(request)
            return self._session.read()
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        session, self._session, self._steps_left = self._session, None, 0
        if session is not None:
            session.close()

    def bounds(self) -> tuple[Floats, Floats]:
        """Returns the least and the greatest observation."""
        series = [UNBOUNDED] * (len(self.names) - 4)
        low = np.array([0, 0, -1, *(-x for x in series), 0], dtype=float)
        return low, np.array([self.days, self.steps_per_day, 1, *series, 1], dtype=float)

    def draw(self, rng: np.random.Generator) -> list[int]:
        return [int(n) for n in rng.integers(FIRST_UNSEEDED, LAST_REPLICATION, self._count)]

    def reset(self, replications: list[int]) -> Floats:
        if self._session is None:
            self._start()
        observations = self._observe(b"r" + np.array(replications, dtype="<i8").tobytes())
        self._steps_left = self.days * self.steps_per_day
        return observations

    def step(self, actions: ArrayLike, probabilities: ArrayLike) -> tuple[Floats, Floats, dict[str, Any] | None]:
        """Returns the observations and the rewards, and after the last step a dict of how the episodes ended."""
        if self._steps_left == 0:
            raise Error("no episode is under way; call reset")
        observations = self._observe(b"s" + self._choices(actions, probabilities).tobytes())
        self._steps_left -= 1
        is_over = self._steps_left == 0
        if not self._is_scored:
            return observations, observations[:, OUTCOME].copy(), {} if is_over else None
        if not is_over:
            return observations, np.zeros(self._count), None
        endings = json.loads(self._ask(None))
        self._warn_of_failures(endings)
        return observations, np.array([end["reward"] for end in endings], dtype=float), {
            "estimate": np.array([end["estimate"] for end in endings], dtype=float),
            "status": np.array([end["status"] for end in endings], dtype=object),
            "message": np.array([end["message"] for end in endings], dtype=object),
        }

    def _choices(self, actions: ArrayLike, probabilities: ArrayLike) -> NDArray[Any]:
        """Returns a row of arms, and one of their probabilities."""
        actions = np.asarray(actions)
        if actions.shape != (self._count,):
            raise ValueError(f"the actions have the shape {actions.shape}; give {self._count}, one for each episode")
        treated = actions == 1
        if np.count_nonzero(treated) != np.count_nonzero(actions):
            raise ValueError("an action is 0 for control or 1 for the treatment")
        choices = np.empty((2, self._count), dtype="<f8")
        choices[0], choices[1] = treated * 2.0 - 1, probabilities
        is_plain = isinstance(probabilities, float)
        least, most = (choices[1, 0],) * 2 if is_plain else (choices[1].min(), choices[1].max())
        if not 0 < least <= most <= 1:
            raise ValueError("a probability is that of the action taken, above 0 and at most 1")
        return choices

    def _observe(self, request: bytes) -> Floats:
        return np.frombuffer(self._ask(request), dtype="<f8").reshape(self._count, -1).astype(np.float64)

    def _warn_of_failures(self, endings: list[dict[str, Any]]) -> None:
        failures = [end["message"] for end in endings if end["estimate"] is None]
        if failures and not self._has_warned:
            self._has_warned = True
            warnings.warn(f"{len(failures)} of {len(endings)} episodes gave no estimate, and are charged for it: "
                          f'{failures[0]}. From now on only info["status"] shows this.', stacklevel=4)


def check_seed(seed: Any) -> int:
    if not isinstance(seed, (int, np.integer)) or not 0 <= int(seed) <= LAST_REPLICATION:
        raise ValueError(f"seed: {seed!r} is no replication; give a whole number from 0 to 2**63 - 1")
    return int(seed)
