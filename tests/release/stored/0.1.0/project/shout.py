"""A `run(body, input)` function, and a worker of protocol 1."""

import json
import sys


def run(body, input):
    if body == "...":
        raise ValueError("nothing to shout")
    return body.upper()


if __name__ == "__main__":
    for line in sys.stdin:
        request = json.loads(line)
        assert request["protocol"] == 1
        try:
            answer = {"output": run(request["body"], request["input"])}
        except ValueError as error:
            answer = {"error": str(error)}
        print(json.dumps({"id": request["id"], "protocol": 1, **answer}), flush=True)
