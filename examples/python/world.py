"""An external environment: a level that follows the arm with a delay, seen through noise."""

import json
import random
import sys

for line in sys.stdin:
    message = json.loads(line)
    if message["type"] == "reset":
        rng = random.Random(message["seed"])
        decay = message["params"]["decay"]
        level = 0.0
        reply = {"state": [level]}
    else:
        level = decay * level + (1 - decay) * (message["arm"] == 1)
        reply = {"y": [level + rng.gauss(0, 1)], "state": [level]}
    print(json.dumps(reply), flush=True)
