"""Every world as an environment for reinforcement learning, with Gymnasium's API."""

from __future__ import annotations

from typing import Any, Sequence, TypeVar

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _gym
from ._episodes import Episodes, check_seed
from ._gym import EnvBase, VectorEnvBase
from ._past import Floats

Flags = NDArray[np.bool_]
Self = TypeVar("Self", bound="World")


class World:
    """What Env and VectorEnv share."""

    _episodes: Episodes

    @property
    def observation_names(self) -> list[str]:
        return list(self._episodes.names)

    @property
    def days(self) -> int:
        return self._episodes.days

    @property
    def steps_per_day(self) -> int:
        return self._episodes.steps_per_day

    @property
    def true_effect(self) -> float | None:
        """What the reward is measured from, or None if that is the outcome. No policy should look at it."""
        return self._episodes.truth

    def close(self, **_: Any) -> None:
        """Ends the binary. A reset would start it again."""
        if hasattr(self, "_episodes"):
            self._episodes.close()

    def __enter__(self: Self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


class Env(World, EnvBase):  # type: ignore[misc]
    """One experiment, in which each action is a step's arm: 0 for control, or 1 for the treatment.

    config and its keys are as for run. The reward is 0 until the last step, and then minus the squared error
    of the estimator: a name in the config, a kind, a dict of keys or a function. With reward="outcome" it is
    each step's outcome instead.

    reset(seed=n) meets the market of run's replication n. With no seed, or with training=True, it meets
    markets that no study does.
    """

    metadata: dict[str, Any] = {"render_modes": []}

    def __init__(self, config: Any = "grid", *, estimator: Any = "mean-difference", reward: str = "error",
                 training: bool = False, quiet: bool = False, render_mode: None = None, **keys: Any) -> None:
        if render_mode is not None:
            raise ValueError("render_mode: there is nothing to render; leave it out")
        self._episodes = Episodes(config, 1, estimator, reward, training, 1, quiet, keys)
        self.observation_space = _gym.box(*self._episodes.bounds())
        self.action_space = _gym.one_arm()

    def reset(self, *, seed: int | None = None, options: object = None) -> tuple[Floats, dict[str, Any]]:
        seed = None if seed is None else check_seed(seed)
        super().reset(seed=seed)
        replications = self._episodes.draw(self.np_random) if seed is None else [seed]
        return self._episodes.reset(replications)[0], {"replication": replications[0]}

    def step(self, action: ArrayLike, probability: float = 1.0) -> tuple[Floats, float, bool, bool, dict[str, Any]]:
        """probability is the chance that the policy had of this action, for estimators that weight by it."""
        observations, rewards, endings = self._episodes.step(np.ravel(action), probability)
        info = {key: values.tolist()[0] for key, values in (endings or {}).items()}
        return observations[0], float(rewards[0]), endings is not None, False, info


class VectorEnv(World, VectorEnvBase):  # type: ignore[misc]
    """Many of Env in one process, on arrays. workers is the number of processors, by default all.

    The episodes end together. The step after that starts new ones, ignores its actions and rewards nothing.
    """

    metadata: dict[str, Any] = {"render_modes": [], "autoreset_mode": _gym.NEXT_STEP}

    def __init__(self, config: Any = "grid", num_envs: int = 1, *, estimator: Any = "mean-difference",
                 reward: str = "error", training: bool = False, workers: int | None = None, quiet: bool = False,
                 **keys: Any) -> None:
        self._episodes = Episodes(config, num_envs, estimator, reward, training, workers, quiet, keys)
        self._is_over = False
        self.num_envs = num_envs
        low, high = self._episodes.bounds()
        self.single_observation_space = _gym.box(low, high)
        self.observation_space = _gym.box(np.tile(low, (num_envs, 1)), np.tile(high, (num_envs, 1)))
        self.single_action_space = _gym.one_arm()
        self.action_space = _gym.many_arms(num_envs)

    def reset(self, *, seed: int | Sequence[int] | None = None,
              options: dict[str, Any] | None = None) -> tuple[Floats, dict[str, Any]]:
        """seed is the first of consecutive replications, or a list with one for each episode."""
        if options and not np.all(options.get("reset_mask", True)):
            raise ValueError("reset_mask: the episodes run in lockstep; reset them all")
        if seed is None:
            replications = self._episodes.draw(self.np_random)
        else:
            replications = self._replications(seed)
            super().reset(seed=replications[0])
        observations = self._episodes.reset(replications)
        self._is_over = False
        return observations, self._with_masks({"replication": np.array(replications)})

    def _replications(self, seed: Any) -> list[int]:
        seeds = [check_seed(seed) + i for i in range(self.num_envs)] if np.ndim(seed) == 0 else list(seed)
        if len(seeds) != self.num_envs:
            raise ValueError(f"seed: there are {len(seeds)}; give one number, or {self.num_envs}")
        return [check_seed(n) for n in seeds]

    def step(self, actions: ArrayLike,
             probabilities: ArrayLike = 1.0) -> tuple[Floats, Floats, Flags, Flags, dict[str, Any]]:
        """probabilities are the chances that the policy had of these actions."""
        if self._is_over:
            observations, info = self.reset()
            rewards = np.zeros(self.num_envs)
        else:
            observations, rewards, endings = self._episodes.step(actions, probabilities)
            self._is_over = endings is not None
            info = self._with_masks(endings) if endings else {}
        return observations, rewards, np.full(self.num_envs, self._is_over), np.zeros(self.num_envs, dtype=bool), info

    def _with_masks(self, info: dict[str, Any]) -> dict[str, Any]:
        """Gymnasium wants to be told which episodes each entry applies to."""
        return {**info, **{"_" + key: np.ones(self.num_envs, dtype=bool) for key in info}}
