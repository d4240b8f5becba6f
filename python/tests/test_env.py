from __future__ import annotations

import importlib
import warnings
from typing import Any

import numpy as np
import pytest

import switchbench as sb

WORLDS: list[Any] = [
    {"kind": "grid", "learning_days": 50}, "walk", "carryover", "rental", "queue", "linear-mdp",
    {"kind": "varma", "model": "builtin:favours-at"}, {"kind": "replay", "data": "builtin:stand-in-city-1"},
    lambda past, arm: past.rng.normal() if past.t % 3 else np.nan,
]


def play(env: sb.Env, seed: int | None) -> tuple[list[Any], list[float], dict[str, Any]]:
    """Switches every five steps."""
    observations, rewards, is_over = [env.reset(seed=seed)[0]], [], False
    while not is_over:
        observation, reward, is_over, is_cut, info = env.step(1 - len(rewards) // 5 % 2)
        assert not is_cut
        observations.append(observation)
        rewards.append(reward)
    return observations, rewards, info


@pytest.mark.parametrize("world", WORLDS)
def test_a_seed_shows_what_a_design_sees_in_that_replication(world: Any) -> None:
    seen = []

    def design(past: sb.Past) -> int:
        seen.append(past.observation)
        return 1 - past.t // 5 % 2

    log = sb.simulate({"environment": world}, design, replication=7, days=1, quiet=True)
    with sb.Env({"environment": world}, reward="outcome", days=1, quiet=True) as env:
        observations, rewards, _ = play(env, 7)
        assert all(observation in env.observation_space for observation in observations[:20])
        assert not any(name.startswith(("x_", "last_x_")) for name in env.observation_names)
    np.testing.assert_array_equal(observations[:-1], seen)
    np.testing.assert_array_equal(rewards, log.iloc[:, 3].fillna(0))


def test_the_last_reward_is_minus_runs_squared_error(grid: dict[str, Any], fives: dict[str, Any]) -> None:
    estimator = {"kind": "lag-regression", "name": "mine", "history": 14}
    want = sb.run(grid, designs=[fives], estimators=[estimator]).replications
    with sb.Env(grid, estimator=estimator) as env:
        _, rewards, info = play(env, 2)
    assert rewards == [0] * 79 + [-want.squared_error[2]] and info["estimate"] == want.ate[2]

    with sb.VectorEnv({**grid, "estimator": [estimator]}, 4, estimator="mine", workers=3) as envs:
        envs.reset(seed=0)
        for t in range(80):
            _, last, is_over, _, info = envs.step(np.full(4, 1 - t // 5 % 2))
            assert is_over.tolist() == [t == 79] * 4
        np.testing.assert_array_equal(last, -want.squared_error)

        observations, last, is_over, _, info = envs.step(np.zeros(4))
        assert not (observations[:, :3].any() or last.any() or is_over.any())
        assert info["replication"].min() >= 2**32 and len(set(info["replication"])) == 4


def test_probabilities_reach_the_estimator(small: dict[str, Any]) -> None:
    log = sb.simulate(small, lambda past: 0.3)
    with sb.Env(small, estimator=lambda log: (log.outcome / log.probability).sum()) as env:
        env.reset(seed=0)
        for row in log.itertuples():
            info = env.step(row.treatment == 1, row.probability)[4]
    assert info["estimate"] == (log.outcome / log.probability).sum()


def test_training_meets_other_markets_of_the_same_world(grid: dict[str, Any]) -> None:
    with sb.Env(grid) as study, sb.Env(grid, training=True) as training:
        assert study.true_effect == training.true_effect
        assert play(training, 0)[1] == play(training, 0)[1] != play(study, 0)[1]


def test_an_episode_with_no_estimate_is_charged(small: dict[str, Any]) -> None:
    with sb.Env(small) as env, pytest.warns(UserWarning, match="gave no estimate"):
        env.reset(seed=0)
        for _ in range(12):
            _, reward, _, _, info = env.step(1)
    assert reward == pytest.approx(-3**2 - sb.simulate(small, "treated").outcome.var())
    assert info["status"] != "ok" and np.isnan(info["estimate"])


def test_mistakes_are_refused_and_leave_the_environment_usable(small: dict[str, Any]) -> None:
    with sb.Env(small, environment=sb.Environment(lambda past, arm: 1 / (arm + 1), effect=0)) as env:
        with pytest.raises(sb.Error, match="call reset"):
            env.step(0)
        env.reset()
        for action, probability in ((-1, 1), (0.5, 1), ([0, 1], 1), (1, 0), (1, np.nan)):
            with pytest.raises(ValueError):
                env.step(action, probability)
        with pytest.raises(ZeroDivisionError):
            env.step(0)
        env.reset()
        assert env.step(1)[0][3] == 0.5
    with pytest.raises(sb.InputError, match="out of range"):
        sb.VectorEnv(small, 10**6)
    with pytest.raises(sb.InputError, match='did you mean "lstd"'):
        sb.Env(small, estimator="lsdt")


def test_gymnasium_accepts_every_world() -> None:
    gymnasium = pytest.importorskip("gymnasium")
    check_env = importlib.import_module("gymnasium.utils.env_checker").check_env
    for world in WORLDS:
        with sb.Env({"environment": world}, reward="outcome", days=2, quiet=True) as env, warnings.catch_warnings():
            warnings.simplefilter("error")
            check_env(env, skip_render_check=True)

    with sb.VectorEnv("carryover", 3, days=1) as envs:
        counted = gymnasium.wrappers.vector.RecordEpisodeStatistics(envs)
        assert counted.reset(seed=1)[0] in counted.observation_space
        for t in range(2 * 24 + 1):
            _, rewards, _, _, info = counted.step(np.full(3, t % 2))
        assert info["episode"]["l"].tolist() == [24] * 3 and info["episode"]["r"].tolist() == rewards.tolist()


def test_the_example_trains_and_its_policy_runs_as_a_design(grid: dict[str, Any]) -> None:
    example = importlib.import_module("learn_a_design")
    weights = example.learn(2, days=2, oracle={"days": 16}, environment={"learning_days": 50}, quiet=True)
    log = sb.simulate(grid, sb.Design(example.Learned, params={"weights": weights}))
    assert log.probability[0] == 0.5 and log.probability.nunique() > 2
