"""Record what statsmodels' VARMAX gives on the logs that this package's tests generate.

Run it with a Python that has statsmodels, and with Go on the PATH:

    /usr/bin/python3 record.py steps    # steps.json, in a few seconds
    /usr/bin/python3 record.py fits     # fits.json, in half a CPU-minute a log

Vectors of parameters are in statsmodels' order.
"""

import argparse
import json
import os
import subprocess
import tempfile
import time
import warnings
from pathlib import Path
from typing import Any

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # BLAS reads it when NumPy is first imported

import numpy as np  # noqa: E402
import statsmodels  # noqa: E402
from statsmodels.tsa.statespace.varmax import VARMAX  # noqa: E402

HERE = Path(__file__).resolve().parent
Record = dict[str, Any]

# The log, its series with the outcome last, and the orders. Growth makes the start explosive.
CASES = [
    ("AT-0", ["orders", "drivers", "income"], 2, 2),
    ("UR-0", ["orders", "drivers", "income"], 2, 2),
    ("AD-0", ["orders", "drivers", "income"], 2, 2),
    ("halves-0", ["orders", "drivers", "income"], 2, 2),
    ("UR-1", ["orders", "income"], 3, 1),
    ("UR-1", ["drivers", "income"], 0, 3),
    ("AD-1", ["orders", "drivers", "income"], 1, 0),
    ("AD-1", ["growth", "income"], 1, 1),
    ("AD-1", ["gaps", "income"], 2, 1),
]
FIRST_ITERATIONS, FINE_ITERATIONS = 3, 10
STOPS = [25, 50, 100, 200]


def read_logs() -> list[Record]:
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "logs.json")
        command = ["go", "test", "-count", "1", "-run", "TestWriteLogs", ".", "-args", "-logs", str(path)]
        subprocess.run(command, cwd=HERE.parent, check=True)
        logs: list[Record] = json.loads(path.read_text())
    return logs


def build(log: Record, series: list[str], p: int, q: int) -> VARMAX:
    """Return the model of a log: a row has a step's income, and the state and arm of the next."""
    columns = [log[name][:-1] if name == "income" else log[name][1:] for name in series]
    arms = np.array(log["arms"][1:], dtype=float)
    return VARMAX(np.array(columns, dtype=float).T, exog=arms, order=(p, q), trend="c")


def checksum(log: Record) -> float:
    rows = np.array([log[name] for name in ("orders", "drivers", "arms", "income")]).sum(axis=0)
    return float(rows @ np.arange(1, len(rows) + 1))


def describe(model: VARMAX, free: Any) -> Record:
    """Return the log-likelihood and the ATE at a point of the search."""
    params = model.transform_params(free)
    d = model.k_endog
    ar = params[model._params_ar].reshape(d, model.k_ar, d).sum(axis=1)
    long_run = np.linalg.solve(np.eye(d) - ar, params[model._params_regression])
    return {"loglik": float(model.loglike(params)), "ate": float(2 * long_run[-1])}


def search(model: VARMAX, iterations: int, epsilon: float = 1e-5) -> list[Any]:
    """Fit the model as the paper's script does, and return the point after each iteration.

    The gradient is by forward differences of epsilon, whose default is statsmodels' own.
    """
    path: list[Any] = []
    model.fit(disp=False, maxiter=iterations, epsilon=epsilon, return_params=True,
              callback=lambda free: path.append(free.copy()))
    return path


def record_steps(logs: list[Record]) -> list[Record]:
    records = []
    for name, series, p, q in CASES:
        log = next(log for log in logs if log["name"] == name)
        log["growth"] = [orders + 1.02 ** (t - 700) for t, orders in enumerate(log["orders"])]
        log["gaps"] = [np.nan if t % 37 < 3 else drivers for t, drivers in enumerate(log["drivers"])]
        model = build(log, series, p, q)
        start = model.untransform_params(model.start_params)
        elsewhere = start + np.random.default_rng(1).normal(scale=0.3, size=len(start))
        records.append({
            "log": name, "checksum": checksum(log), "series": series, "p": p, "q": q,
            "start": model.start_params.tolist(), "free_start": start.tolist(),
            "free": elsewhere.tolist(), "mapped": model.transform_params(elsewhere).tolist(),
            "loglik": describe(model, elsewhere)["loglik"],
            "path": [describe(model, free) for free in search(model, FIRST_ITERATIONS)],
            "fine_path": [describe(model, free) for free in search(model, FINE_ITERATIONS, 1e-8)],
        })
    return records


def record_fits(logs: list[Record]) -> list[Record]:
    records = []
    for log in logs:
        model = build(log, ["orders", "drivers", "income"], 2, 2)
        began = time.process_time()
        path = search(model, max(STOPS))
        seconds = round(time.process_time() - began, 1)
        stops = [{"iterations": n, **describe(model, path[min(n, len(path)) - 1])} for n in STOPS]
        records.append({"log": log["name"], "checksum": checksum(log), "cpu_seconds": seconds, "stops": stops})
        print(json.dumps(records[-1]), len(path), flush=True)
    return records


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("what", choices=["steps", "fits"])
    what = parser.parse_args().what
    warnings.simplefilter("ignore")
    records = record_steps(read_logs()) if what == "steps" else record_fits(read_logs())
    lines = ",\n".join(json.dumps(record) for record in records)
    Path(HERE, f"{what}.json").write_text(f'{{"statsmodels": "{statsmodels.__version__}", "records": [\n{lines}\n]}}\n')


if __name__ == "__main__":
    main()
