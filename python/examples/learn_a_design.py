"""Learns a design for the 9x9 market with numpy alone, and scores it on the benchmark.

The policy is the chance of switching arms at each step, as a logistic function of a few features. The
cross-entropy method searches its weights, starting from a fair coin. It trains on markets that no study
meets, so the benchmark's replications are all unseen.
"""

from __future__ import annotations

import argparse
import time
from typing import Any

import numpy as np
from numpy.typing import NDArray

import switchbench as sb

Floats = NDArray[np.float64]

ESTIMATOR = "mean-difference"
FEATURES = 6
CANDIDATES, ELITE, MARKETS = 24, 6, 24


class Policy:
    """Chooses for many episodes at once, each with its own row of weights."""

    def __init__(self, weights: Floats) -> None:
        self.weights = weights
        self.surplus = np.zeros(len(weights))  # treated steps less control steps

    def chance_of_treatment(self, observations: Floats) -> Floats:
        _, step, last_arm, _, _, _, orders, drivers, _ = observations.T
        self.surplus += last_arm
        morning = step == 0
        ahead = np.tanh(self.surplus * last_arm / 20)  # how far the present arm leads
        pressure = np.tanh((orders - drivers) / 50)
        features = np.stack([~morning, morning, ~morning * ahead, morning * ahead, pressure, pressure * last_arm], 1)
        switch = 0.5 + 0.5 * np.tanh((features * self.weights).sum(axis=1) / 2)
        return np.asarray(0.5 + last_arm * (0.5 - switch))


def mean_rewards(envs: sb.VectorEnv, candidates: Floats, generation: int, rng: np.random.Generator) -> Floats:
    """Every candidate meets the same markets and the same coins, so that luck cancels between them."""
    seeds = np.tile(generation * MARKETS + np.arange(MARKETS), CANDIDATES)
    observations, _ = envs.reset(seed=seeds.tolist())
    policy = Policy(np.repeat(candidates, MARKETS, axis=0))
    for _step in range(envs.days * envs.steps_per_day):
        chance = policy.chance_of_treatment(observations)
        treat = np.tile(rng.random(MARKETS), CANDIDATES) < chance
        observations, rewards, _, _, _ = envs.step(treat, np.where(treat, chance, 1 - chance))
    return np.asarray(rewards.reshape(CANDIDATES, MARKETS).mean(axis=1))


def learn(generations: int, **keys: Any) -> Floats:
    rng = np.random.default_rng(0)
    mean, spread = np.zeros(FEATURES), np.full(FEATURES, 4.0)
    with sb.VectorEnv("bench:grid", CANDIDATES * MARKETS, estimator=ESTIMATOR, training=True, **keys) as envs:
        for generation in range(generations):
            candidates = mean + spread * rng.standard_normal((CANDIDATES, FEATURES))
            rewards = mean_rewards(envs, candidates, generation, rng)
            elite = candidates[np.argsort(rewards)[-ELITE:]]
            mean, spread = elite.mean(axis=0), elite.std(axis=0) + 2 / (1 + generation)
            print(f"generation {generation:2}: the median candidate's MSE is {-np.median(rewards):.3f}")
    return mean


class Learned:
    """The policy as a design. Each experiment gets a new one."""

    def __init__(self, weights: list[float]) -> None:
        self.policy = Policy(np.array([weights]))

    def choose(self, past: sb.Past) -> float:
        return float(self.policy.chance_of_treatment(past.observation[None])[0])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--generations", type=int, default=20)
    parser.add_argument("--quick", action="store_true", help="score on a tenth of the benchmark's replications")
    args = parser.parse_args()

    started = time.monotonic()
    weights = learn(args.generations)
    print(f"Learned in {time.monotonic() - started:.0f} s: {np.round(weights, 1)}\n")

    design = sb.Design(Learned, params={"weights": weights})
    board = sb.bench(designs={"Learned": design}, worlds=["grid"], quick=args.quick)
    print(board)
    rows = board.rows[board.rows.estimator == ESTIMATOR].sort_values("mse")
    print(f"\nUnder {ESTIMATOR}, for which it was trained:")
    print(rows[["design", "mse", "mse_se", "bias"]].round(3).to_string(index=False))


if __name__ == "__main__":
    main()
