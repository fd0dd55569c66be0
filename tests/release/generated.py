"""Seeded projects, odd ones above all, for comparing the checkout with the releases."""

import json
import random
from itertools import count

HEAD = '    -> Functionality "F" is implemented by shell command "cat"\n\n'
TESTS_FOR = '    -> Tests for functionality "F"\n\n'
LONG = "`" * 32
PROSE = [
    *("Text.", "Text.", "# A", "## B", "C\n===", "---", "- item", "1. item", "> quote", "<hr>"),
    *("<!--", "-->", "<details>", "</details>", "!!! note", '=== "Tab"', "Term\n: meaning"),
    *("[^1]: note", "::: warning", ":::", ":::{code-block} c", "```", "~~~~~~", "```c", "{.x}"),
    *("````{note}", "````", "```text\nshown\n```", "    code", "    | a | table |"),
]
INFOS = [
    *("falderal", "falderal", "falderal", "{.falderal}", "{code-block} falderal", "{falderal}"),
    *('falderal title="x"', "falderal status=draft", 'falderal name="x', "falderal timeout=30s"),
    *("falderal compare=nearly", "falderal prelude=gone", "falderal tags=a tags=b", "text"),
    "transcript",
]
PRAGMAS = ["Compare output exactly", "Options colour=red", "Options tags=x", "Something else"]
MARGINS = ["", "", "", "", "  ", "    ", "> "]


class Writer:
    """Every body is different, so that a case can be told by it."""

    def __init__(self, seed):
        self.random = random.Random(seed)
        self.choice, self._numbers = self.random.choice, count()

    def body(self):
        return f"case {next(self._numbers)}"

    def test(self):
        body = self.body()
        plain = [f"| {body}", f"= {body}"]
        others = [[body, "===> x"], [f"| {body}", "+ in", "? no"], [f"| {body}"], [*plain, "text"]]
        return self.choice([plain] * 12 + others)

    def fence(self, info, lines, marker=None):
        marker, margin = marker or self.choice(["```", "```", "~~~", "````"]), self.choice(MARGINS)
        closer = [marker] * (self.random.random() < 0.95)
        return "\n".join(margin + line for line in [marker + info, *lines, *closer])

    def document(self, piece, start=""):
        pieces = (
            self.choice([self.choice(PROSE), piece()]) for _ in range(self.random.randint(2, 7))
        )
        return start + "".join(each + self.choice(["\n\n", "\n\n", "\n"]) for each in pieces)

    def falderal_piece(self):
        indented = "\n".join(f"    {line}" for line in self.test())
        fenced = self.fence(self.choice(INFOS), self.test())
        return self.choice([indented, indented, fenced, fenced, f"    -> {self.choice(PRAGMAS)}\n"])

    def example_piece(self):
        info = self.choice([" example"] * 5 + ["example table", " example disabled", "{.example}"])
        lines = [self.body(), *self.choice([[], [], ["```"], ["# no heading"], ["~~~"]]), ".", "x"]
        return self.fence(info, lines, self.choice([LONG, LONG, "````", "~~~~"]))

    def fences_piece(self):
        info = self.choice(["sh", "sh", "sh timeout=30s", "sh suffix", "sh quiet=very"])
        return self.fence(info, [self.body()]) + "\n" + self.fence("output", ["x"])


def table(header, values):
    return header + "\n" + "".join(f"{key} = {json.dumps(each)}\n" for key, each in values.items())


def falderal(writer):
    shown = writer.choice([""] * 9 + [writer.fence("{.falderal}", writer.test()) + "\n\n"])
    return {"doc.md": writer.document(writer.falderal_piece, HEAD + shown + TESTS_FOR)}


def included(writer):
    excepted = writer.choice(["", ' except sections "A"'])
    base = writer.document(writer.falderal_piece) + "\n# A\n\n" + writer.falderal_piece()
    pragma = f'    -> Include tests from "base.md"{excepted}\n'
    return {"doc.md": HEAD + TESTS_FOR + pragma, "base.md": base}


def commonmark(writer):
    suite = table("[[suite]]", {"paths": "spec.txt", "format": "commonmark"})
    return {"spec.txt": writer.document(writer.example_piece), "falderal.toml": suite}


def fences(writer):
    suite = table("[[suite]]", {"paths": "guide.md", "format": "fences", "fence": "sh"})
    return {"guide.md": writer.document(writer.fences_piece), "falderal.toml": suite}


def tree(writer):
    """A value that starts with `->` is a link."""
    folders = ["t", "t", "t/sub", "t/sub/deep", "t/.hidden", "t/node_modules", "t/[x]", "u"]
    files = {}
    for _ in range(5):
        stem = f"{writer.choice(folders)}/{writer.choice(['a', 'b', '_c', 'd e'])}"
        files |= {f"{stem}.in": writer.body(), f"{stem}.out": "x"}
    extras = [{}, {"t/link": "-> ../u"}, {"t/alias": "-> sub"}, {"t/lib/helper.in": "helper"}]
    globs = ["t", "t/", "t/*", "t/**", "t/*.in", "t/**/*.in", "*/[!_]*.in", "**/a.in", "./t/../u"]
    suite = {"paths": writer.choice(globs), "format": "files"}
    suite |= writer.choice([{}, {}, {"exclude": "t/sub"}, {"exclude": "**/b.in"}])
    return files | writer.choice(extras) | {"falderal.toml": table("[[suite]]", suite)}


KEYS = [
    *({}, {"timeout": 5}, {"timeout": 0.5}, {"parallel": True}, {"external": True}),
    *({"version": "1"}, {"env": {"A": "b"}}, {"cwd": "."}, {"lacks": ["x"]}, {"optional": True}),
    *({"errors": ["ValueError"]}, {"check": "true"}, {"memory_mb": 500}, {"error_status": [1]}),
    *({"functionality": ["F", "G"]}, {"description": "Mine"}, {"warm": True}, {"args": ["-x"]}),
]


def configuration(writer):
    kind = writer.choice([{"command": "cat"}, {"command": "cat"}, {"python": "builtins:str"}])
    values = {"functionality": "F", **kind, **writer.choice(KEYS), **writer.choice(KEYS)}
    text = table("[impl.mine]", values).replace('{"A": "b"}', '{A = "b"}')
    document = writer.choice(["", HEAD]) + TESTS_FOR + "    | a\n    = a\n"
    return {"falderal.toml": text, "doc.md": document}


KINDS = {falderal: 700, included: 100, commonmark: 250, fences: 50, tree: 100, configuration: 60}


def projects():
    """The files of each, by its name."""
    return {
        f"{kind.__name__}-{seed}": {"falderal.toml": ""} | kind(Writer(seed))
        for kind, many in KINDS.items()
        for seed in range(many)
    }
