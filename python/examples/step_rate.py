"""Measures how fast VectorEnv steps 256 markets, against one Go worker that runs a study of the same markets.

Both toss a coin at each step and apply mean-difference at the end. The Go worker's time is the difference
between a long study and a short one, which leaves out starting up and drawing the report. Each figure is
the best of several rounds, which take turns so that a busy moment does not favour one side.
"""

from __future__ import annotations

import os
import time

import numpy as np

import switchbench as sb

ENVS, DAYS, STEPS = 256, 50, 50 * 20
EPISODES, ROUNDS = 3, 4
CONFIG = {"days": DAYS, "oracle": {"days": 80}, "design": ["ur"]}


def seconds_of_study(replications: int) -> float:
    started = time.perf_counter()
    sb.run(CONFIG, replications=replications, workers=1, quiet=True)
    return time.perf_counter() - started


def seconds_of_episodes(envs: sb.VectorEnv) -> float:
    rng = np.random.default_rng(0)
    started = time.perf_counter()
    for _ in range(EPISODES):
        envs.reset()
        for _ in range(STEPS):
            envs.step(rng.random(ENVS) < 0.5, 0.5)
    return time.perf_counter() - started


def main() -> None:
    counts = [n for n in (1, 2, 4, 8, 16) if n <= (os.cpu_count() or 1)]
    vectors = [sb.VectorEnv(CONFIG, ENVS, workers=workers) for workers in counts]
    rounds = [[seconds_of_study(20), seconds_of_study(20 + ENVS * EPISODES), *map(seconds_of_episodes, vectors)]
              for _ in range(ROUNDS)]
    short, long, *times = np.min(rounds, axis=0)
    steps = ENVS * EPISODES * STEPS
    print(f"one Go worker          {steps / (long - short):10,.0f} steps a second")
    for workers, seconds in zip(counts, times):
        share = (long - short) / seconds
        print(f"VectorEnv, workers={workers:<2}  {steps / seconds:10,.0f} steps a second, {share:.2f} of that")


if __name__ == "__main__":
    main()
