"""Measures how fast VectorEnv steps 256 markets, against one Go worker that runs a study of the same markets.

Both toss a coin at each step and apply mean-difference at the end. The Go worker's time is the difference
between a long study and a short one, which leaves out starting up and drawing the report. Each figure is
the best of several rounds.
"""

from __future__ import annotations

import os
import time

import numpy as np

import switchbench as sb

ENVS, DAYS, STEPS = 256, 50, 50 * 20
EPISODES, ROUNDS = 8, 3
CONFIG = {"days": DAYS, "oracle": {"days": 80}, "design": ["ur"]}


def seconds_of_study(replications: int) -> float:
    started = time.perf_counter()
    sb.run(CONFIG, replications=replications, workers=1, quiet=True)
    return time.perf_counter() - started


def go_rate() -> float:
    short = min(seconds_of_study(ENVS) for _ in range(ROUNDS))
    long = min(seconds_of_study(ENVS * (1 + EPISODES)) for _ in range(ROUNDS))
    return ENVS * EPISODES * STEPS / (long - short)


def seconds_of_episodes(envs: sb.VectorEnv) -> float:
    rng = np.random.default_rng(0)
    started = time.perf_counter()
    for _ in range(EPISODES):
        envs.reset()
        for _ in range(STEPS):
            envs.step(rng.random(ENVS) < 0.5, 0.5)
    return time.perf_counter() - started


def vector_rate(workers: int) -> float:
    with sb.VectorEnv(CONFIG, ENVS, workers=workers) as envs:
        return ENVS * EPISODES * STEPS / min(seconds_of_episodes(envs) for _ in range(ROUNDS))


def main() -> None:
    baseline = go_rate()
    print(f"one Go worker           {baseline:10,.0f} steps a second")
    for workers in (n for n in (1, 2, 4, 8, 16) if n <= (os.cpu_count() or 1)):
        rate = vector_rate(workers)
        print(f"VectorEnv, workers={workers:<2}   {rate:10,.0f} steps a second, {rate / baseline:.2f} of that")


if __name__ == "__main__":
    main()
