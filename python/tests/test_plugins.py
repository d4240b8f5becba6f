from __future__ import annotations

import traceback
from typing import Any

import numpy as np
import pandas as pd
import pytest

import switchbench as sb


def difference(log: pd.DataFrame, scale: float = 1) -> float:
    means = log.iloc[:, 3].groupby(log.treatment).mean()
    return float(scale * (means[1] - means[-1]))


class Blocks:
    def __init__(self, block: int = 1) -> None:
        self.block, self.calls = block, 0

    def choose(self, past: sb.Past) -> bool:
        self.calls += 1
        return (self.calls - 1) // self.block % 2 == 0


def test_every_form_of_a_design_gives_its_twins_results(grid: dict[str, Any], fives: dict[str, Any]) -> None:
    calls, instance = [0], Blocks(5)

    def with_shared_memory(past: sb.Past) -> int:
        calls[0] = calls[0] + 1 if past.t else 0
        return 1 - calls[0] // 5 % 2

    results = sb.run(grid, workers=3, estimators={"built-in": "mean-difference", "mine": difference}, designs={
        "twin": fives,
        "function": with_shared_memory,
        "class": sb.Design(Blocks, params={"block": 5}),
        "instance": instance,
        "schedule": sb.Schedule(lambda past: np.arange(past.steps) // 5 % 2 == 0),
    })
    estimates = results.replications.pivot(index="replication", columns=["estimator", "design"], values="ate")
    assert estimates.shape == (4, 10) and instance.calls == 0
    for column in estimates:
        np.testing.assert_allclose(estimates[column], estimates["built-in", "twin"], rtol=1e-12)


def test_a_design_sees_the_log_and_its_end_and_an_estimator_the_whole_log(grid: dict[str, Any]) -> None:
    pasts, logs = [], []

    class Watcher:
        def __call__(self, past: sb.Past) -> float:
            return 0.25

        def end(self, past: sb.Past) -> None:
            pasts.append(past)

    sb.run(grid, designs=[Watcher], estimators=[lambda log: logs.append(log) or 0], replications=1)
    log = sb.simulate(grid, Watcher)
    pd.testing.assert_frame_equal(logs[0], log, check_exact=True)
    np.testing.assert_array_equal(pasts[0].y, log[["income", "orders", "drivers"]])
    np.testing.assert_array_equal(pasts[0].states[:-1], log[["orders_before", "drivers_before"]])
    np.testing.assert_array_equal(log.probability, np.where(log.treatment == 1, 0.25, 0.75))
    assert 8 < (log.treatment == 1).sum() < 32


def test_params_are_swept_as_numbers(small: dict[str, Any]) -> None:
    results = sb.run(small, designs=["at"], estimators={"mine": difference},
                     sweep={"estimator.mine.params.scale": [1, 2.5]})
    by_scale = results.replications.groupby("estimator.mine.params.scale").ate.sum()
    assert by_scale[2.5] == pytest.approx(2.5 * by_scale[1])


def test_an_environment_has_its_true_effect_found() -> None:
    class Tank:
        def __init__(self, leak: float) -> None:
            self.leak, self.level = leak, 0.0

        def step(self, past: sb.Past, arm: int) -> dict[str, float]:
            rain = past.rng.normal()
            self.level = self.leak * self.level + (arm == 1)
            return {"flow": self.level + rain, "level": self.level, "rain": rain}

    tank = sb.Environment(Tank, params={"leak": 0.5}, steps_per_day=2, series=["flow"], state=["level"],
                          covariates=["rain"])
    results = sb.run(tank, designs=["at"], days=2, replications=2, oracle={"days": 16})
    assert results.summary.truth[0] == pytest.approx((1 + 1.5 + 1.75 + 1.875) / 4)
    log = sb.simulate(tank, "treated", days=2)
    assert log.level.tolist() == [0, 1, 1.5, 1.75]
    np.testing.assert_allclose(log.flow - log.x_rain, [1, 1.5, 1.75, 1.875])


def test_an_exception_comes_back_with_its_traceback(small: dict[str, Any]) -> None:
    def broken(*args: object) -> float:
        raise KeyError("mine")

    for call in ({"designs": [broken]}, {"estimators": [broken]}, {"environment": broken}):
        with pytest.raises(KeyError, match="mine") as caught:
            sb.run({**small, "design": ["at"]}, **call)
        assert traceback.extract_tb(caught.tb)[-1].name == "broken"
    with pytest.raises(ValueError, match="chance of treatment"):
        sb.simulate(small, lambda past: 2)
    with pytest.raises(TypeError, match="None is not a number"):
        sb.simulate(small, lambda past: None)


def test_an_estimator_may_decline(small: dict[str, Any]) -> None:
    def declines(log: pd.DataFrame) -> float:
        raise sb.NotIdentified("no coins")

    results = sb.run(small, designs=["at"], estimators=[declines, lambda log: np.nan], quiet=True)
    assert results.summary[["failed", "not_identified"]].values.tolist() == [[3, 3], [3, 0]]
    assert set(results.replications.message.str.extract("(no coins|ate = nan)")[0]) == {"no coins", "ate = nan"}


def test_a_folder_is_never_stale_even_where_its_recheck_would_not_look(small: dict[str, Any]) -> None:
    keys = {**small, "replications": 20, "design": ["at"]}
    last = sb.simulate(keys, "at", replication=19).outcome[0]
    rare, calls = [1.0], []

    def estimator(log: pd.DataFrame) -> float:
        calls.append(1)
        return rare[0] if log.outcome[0] == last else 0

    for rare[0] in (1, 2):
        assert sb.run(keys, estimators=[estimator], out="out", quiet=True).replications.ate.sum() == rare[0]
    for _ in range(2):
        calls.clear()
        sb.run(keys, estimators=[sb.Estimator(estimator, version=1)], out="out", quiet=True)
    assert len(calls) <= 12

    sb.run(keys, environment=sb.Environment(lambda past, arm: past.rng.normal(), effect=0), out="world")
    with pytest.raises(sb.InputError, match="give sb.Environment a version"):
        sb.run(keys, environment=sb.Environment(lambda past, arm: past.rng.random(), effect=0), out="world")


def test_check_catches_a_misreported_chance(small: dict[str, Any]) -> None:
    sb.check(sb.Schedule(lambda past: np.full(past.steps, 0.3)), small)
    with pytest.raises(sb.Error, match="report the chance"):
        sb.check(sb.Schedule(lambda past: past.rng.integers(2, size=past.steps)), small)
