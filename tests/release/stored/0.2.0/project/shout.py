class Silence(Exception):
    pass


def run(body, input, args=()):
    if body.strip() == "...":
        raise Silence("nothing to shout")
    if len(body) > 1000:
        return "TOO LONG"
    return body.upper()


def same_length(expected, actual):
    return len(expected) == len(actual)


class Repl:
    def evaluate(self, text):
        return run(text, "")
