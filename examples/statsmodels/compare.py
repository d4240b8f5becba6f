"""Time Switchbench's VARMA(2,2) fits beside statsmodels' VARMAX, on one series and one core.

Run it with a Python that has statsmodels, and with Go on the PATH:

    /usr/bin/python3 examples/statsmodels/compare.py [LOG.csv]

The log needs the columns treatment, income, orders and drivers. Without one, the script simulates
the 9x9 market under the AD design. It exits with status 1 unless the exact fit is at least 200 times
as fast as VARMAX, at a log-likelihood no lower.
"""

import argparse
import csv
import os
import re
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

CHECKOUT = Path(__file__).resolve().parents[2]
COLUMNS = ["treatment", "income", "orders", "drivers"]
ITERATIONS = 200  # where the script of the paper's authors stops
SPEED_UP = 200


def go(*arguments):
    """Run the Go tool in the checkout, and return what it prints."""
    done = subprocess.run(["go", *arguments], cwd=CHECKOUT, capture_output=True, text=True)
    if done.returncode != 0:
        sys.exit(f"go {arguments[0]} failed:\n{done.stdout}{done.stderr}")
    return done.stdout


def read_log(path):
    """Return the rows of COLUMNS in a log, or in a simulated one if path is None."""
    if path is None:
        text = go("run", "./cmd/switchbench", "simulate", "grid", "--design", "AD")
    else:
        text = path.read_text(encoding="utf-8-sig")
    reader = csv.DictReader(text.splitlines(), restval="")
    missing = [name for name in COLUMNS if name not in (reader.fieldnames or [])]
    if missing:
        raise ValueError(f"the log has no column named {', '.join(missing)}")
    return [[float(row[name]) for name in COLUMNS] for row in reader]


def time_switchbench(rows):
    """Return the seconds and the log-likelihood of each likelihood method, by Go's benchmark runner."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "series.csv")
        with path.open("w", newline="") as file:
            csv.writer(file).writerows([COLUMNS, *rows])
        output = go("test", "./estimate/varma", "-run", "^$", "-bench", "Grid/conditional|Grid/exact",
                    "-cpu", "1", "-args", "-series", str(path))
    lines = re.findall(r"BenchmarkGrid/(\w+)\s+\d+\s+(\S+) ns/op\s+(\S+) milli-loglik", output)
    return {method: (float(ns) / 1e9, float(loglik) / 1e3) for method, ns, loglik in lines}


def time_statsmodels(rows):
    """Return the CPU seconds and the log-likelihood of VARMAX, and whether it converged."""
    for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
        os.environ[name] = "1"  # BLAS reads these when NumPy is first imported
    import numpy
    from statsmodels.tsa.statespace.varmax import VARMAX

    data = numpy.array(rows)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        start = time.process_time()
        model = VARMAX(data[:, 1:], exog=data[:, :1], order=(2, 2), trend="c")
        fit = model.fit(maxiter=ITERATIONS, disp=False)
    return time.process_time() - start, fit.llf, fit.mle_retvals["converged"]


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("log", nargs="?", type=Path)
    path = parser.parse_args().log
    try:
        rows = read_log(path)
    except (OSError, ValueError) as error:
        parser.error(f"{path or 'simulate'}: {error}")

    ours = time_switchbench(rows)
    seconds, loglik, converged = time_statsmodels(rows)
    print(f"{'fit':<26}{'ms':>10}{'speed-up':>10}{'log-likelihood':>16}")
    for name, (time_taken, value) in [("statsmodels VARMAX", (seconds, loglik))] + [
        (f"switchbench {method}", ours[method]) for method in ("exact", "conditional")
    ]:
        print(f"{name:<26}{1e3 * time_taken:>10.1f}{seconds / time_taken:>10.0f}{value:>16.2f}")
    print("The conditional likelihood leaves out two rows, so it is not comparable with the others.")
    if not converged:
        print(f"VARMAX did not converge in {ITERATIONS} iterations.")

    exact_seconds, exact_loglik = ours["exact"]
    if seconds < SPEED_UP * exact_seconds or exact_loglik < loglik - 0.01:
        sys.exit(f"The exact fit is not {SPEED_UP} times as fast at a log-likelihood no lower.")


if __name__ == "__main__":
    main()
