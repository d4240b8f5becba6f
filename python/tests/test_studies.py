from __future__ import annotations

import gc
import json
from pathlib import Path
from typing import Any, Callable

import numpy as np
import pandas as pd
import pytest

import switchbench as sb


def test_results_are_the_binarys_to_the_last_digit(cli: Callable[..., str]) -> None:
    results = sb.run("carryover", designs=["ur", {"kind": "switch", "block": 3}], days=3, replications=5)
    Path("same.toml").write_text("""days = 3
        replications = 5
        environment = {kind = "carryover"}
        design = [{kind = "ur"}, {kind = "switch", block = 3}]""")
    rows = json.loads(cli("run", "same.toml", "--json"))["rows"]
    for field in ("design", "mse", "bias", "mean_se"):
        assert results.summary[field].tolist() == [row[field] for row in rows]
    assert len(results.replications) == 10

    shown = results._repr_html_()
    assert "Switch-3" in shown and '<img src="data:image/svg' in shown
    folder = results.folder
    del results
    gc.collect()
    assert not folder.exists()


def test_keys_override_a_config_and_names_stay_text(small: dict[str, Any]) -> None:
    names = ["NA", "007", "=1+1", 'a "<b>" é']
    results = sb.run({**small, "design": ["ad"]}, designs=dict.fromkeys(names, "ur"), replications=np.int64(2),
                     sweep={"environment.steps_per_day": range(4, 6)})
    assert results.summary.design.tolist() == ["AD", *names] * 2
    assert results.summary["environment.steps_per_day"].tolist() == [4] * 5 + [5] * 5
    assert set(results.summary.n) == {2}
    assert "<b>" not in results._repr_html_()


def test_bad_input_is_explained(small: dict[str, Any]) -> None:
    with pytest.raises(sb.InputError, match='^study: replicatons: unknown key; did you mean "replications"'):
        sb.run(small, replicatons=3)
    with pytest.raises(sb.InputError, match='did you mean "walk"'):
        sb.simulate("wakl")
    with pytest.raises(sb.InputError, match="unknown flag: --no-such"):
        sb.analyze(pd.DataFrame({"y": [1]}), no_such=1)
    with pytest.raises(TypeError, match="is no design"):
        sb.run(small, designs={"mine": 3})


def test_a_long_warning_arrives_whole(small: dict[str, Any]) -> None:
    doubt = "the fit is in doubt for a reason that takes more than one line of a terminal to tell"
    results = sb.run(small, designs=["at"], estimators={"mine": lambda log: {"ate": 1, "warnings": doubt}})
    assert results.messages == ["warning: " + warning for warning in results.warnings]
    assert doubt in results.messages[0]


def test_a_frame_is_analysed_as_its_file_would_be(cli: Callable[..., str]) -> None:
    Path("walk.toml").write_text('days = 12\nenvironment = {kind = "walk", steps_per_day = 12}')
    Path("log.csv").write_text(cli("simulate", "walk.toml", "--design", "switch"))
    want = json.loads(cli("analyze", "log.csv", "--json", "--p", "1", "--q", "0", "--from", "2"))
    report = sb.analyze(sb.simulate("walk.toml", "switch"), p=1, q=0, from_=2)
    assert report.json == want
    assert report.summary.ate.tolist() == [row["ate"] for row in want["estimates"]]
    assert want["headline"]["estimator"] in repr(report) and "data:image/png" in report._repr_html_()


def test_from_history_to_plan_to_analysis() -> None:
    noise = np.random.default_rng(1).normal(size=30 * 4)
    history = pd.Series(100 + noise, pd.date_range("2030-01-07", periods=len(noise), freq="360min"), name="sales")
    fit = sb.fit(history, p=0, q=0, season="none")
    assert fit.loglik == pytest.approx(-len(noise) / 2 * (np.log(2 * np.pi * noise.var()) + 1), rel=1e-3)

    plan = sb.plan(model=fit, days=14, start=pd.Timestamp("2030-03-04"))
    log = plan.schedule.assign(sales=100 + noise[:56] / 10 + 5 * (plan.schedule.treatment == 1))
    assert sb.analyze(log, plan=plan).headline["ate"] == pytest.approx(5, abs=0.3)
    assert (plan.save("kept") / "plan.json").is_file()


def test_bench_scores_a_function_in_a_world_of_python() -> None:
    def world(past: sb.Past, arm: int) -> float:
        return arm + past.rng.normal()

    mine = sb.Environment(world, steps_per_day=12, effect=2, days=4, replications=3)
    board = sb.bench(designs={"mine": lambda past: 1 - past.day % 2}, worlds=[mine], quiet=True)
    rows = board.rows.query("world == 'world' and estimator == 'mean-difference'").set_index("design")
    assert rows.mse["mine"] == pytest.approx(rows.mse["AD"]) != rows.mse["UR"]
    assert set(board.scores.design[board.scores.yours]) == {"mine"}
    assert "mine" in repr(board)
