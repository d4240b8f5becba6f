"""An external estimator: the fit behind Table 1 of the ARMA-Design paper.

It is statsmodels' VARMAX(2,2) with no season, stopped at 200 iterations, and with each outcome
paired with the next step's treatment. One fit takes about half a minute.
"""

import json
import os
import sys
import warnings

os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Switchbench already runs a process for each worker.

import numpy as np
from statsmodels.tsa.statespace.varmax import VARMAX

ORDER, ITERATIONS, LEAD = (2, 2), 200, 1


def estimate(log):
    # The authors put the outcome last, and a fit that is cut short depends on the order.
    y = np.array(log["y"][1:] + log["y"][:1], dtype=float).T
    treatment = np.array(log["treatment"], dtype=float)
    if np.ptp(treatment) == 0:
        return {"not_identified": "the arm never changes"}
    model = VARMAX(y[: len(y) - LEAD], exog=treatment[LEAD:], order=ORDER, trend="c")
    fit = model.fit(maxiter=ITERATIONS, disp=False, cov_type="none")
    effect = [value for name, value in zip(model.param_names, fit.params) if name.startswith("beta.")]
    long_run = np.linalg.solve(np.eye(y.shape[1]) - fit.coefficient_matrices_var.sum(axis=0), effect)
    return {"ate": 2 * long_run[-1], "converged": bool(fit.mle_retvals["converged"])}


warnings.simplefilter("ignore")
for line in sys.stdin:
    try:
        reply = estimate(json.loads(line))
    except (np.linalg.LinAlgError, ValueError) as error:
        reply = {"error": str(error)}
    print(json.dumps(reply), flush=True)
