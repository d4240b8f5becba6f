"""An external design in Python: Efron's biased coin, tossed each morning.

It favours whichever arm has had fewer days so far.
"""

import json
import random
import sys

for line in sys.stdin:
    message = json.loads(line)
    if message["type"] == "start":
        rng = random.Random(message["seed"])
        surplus = 0  # treated days less control days
        reply = {}
    elif message["step"] > 0:
        reply = {"arm": message["last_arm"], "probability": 1}
    else:
        treat = 0.5 if surplus == 0 else 0.2 if surplus > 0 else 0.8
        arm = 1 if rng.random() < treat else -1
        surplus += arm
        reply = {"arm": arm, "probability": treat if arm == 1 else 1 - treat}
    print(json.dumps(reply), flush=True)
