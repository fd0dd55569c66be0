"""The matrix as one self-contained page."""

from markdown_it import MarkdownIt

from falderal_py.reports import markdown
from falderal_py.results import Run


def render(run: Run) -> str:
    body = MarkdownIt("js-default").render(markdown.render(run))
    return f'<!doctype html>\n<meta charset="utf-8">\n<title>Conformance matrix</title>\n{body}'
