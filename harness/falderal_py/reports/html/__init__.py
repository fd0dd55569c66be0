"""The matrix as one self-contained page.

The overview is plain HTML. All else travels as JSON, of which the script draws one page at a time.
"""

from __future__ import annotations

import base64
import hashlib
import json
from importlib.resources import files

from jinja2 import Environment, StrictUndefined
from markupsafe import Markup

from falderal_py.model.results import UNEXPECTED, Run
from falderal_py.model.text import one_line
from falderal_py.reports import Report
from falderal_py.reports.appliances import by_appliance
from falderal_py.reports.html import cells
from falderal_py.reports.html.data import page_data
from falderal_py.reports.html.inline import route
from falderal_py.reports.matrix import Tally, by_document, caveats, narrowing, short_names

_SCRIPTS = ("model.js", "dom.js", "case.js", "session.js", "document.js", "list.js", "main.js")
_STYLES = ("page.css", "matrix.css", "document.css", "case.css", "session.css")


def render(run: Run) -> str:
    shown = by_appliance(run)
    data = page_data(shown)
    matrix = by_document(shown)
    tally = Tally(result.status for result in run.results)
    script = "\n".join(map(_asset, _SCRIPTS))
    environment = Environment(
        autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )
    environment.filters.update(line=one_line, number="{:,}".format)
    template = environment.from_string(_asset("page.html"))
    page = template.render(
        run=run,
        documents=data["documents"],
        matrix=matrix,
        names=short_names(matrix.rows),
        versions={column.name: column.version for column in shown.implementations},
        tally=tally,
        unexpected=sum(tally[status] for status in tally if status in UNEXPECTED),
        caveats=caveats(run),
        narrowing=narrowing(run),
        legend=cells.LEGEND,
        cell_of=cells.cell,
        route=route,
        style=Markup("\n".join(map(_asset, _STYLES))),
        script=Markup(script),
        digest=base64.b64encode(hashlib.sha256(script.encode()).digest()).decode(),
        data=_embedded(data),
    )
    return page + "\n"


def _asset(name: str) -> str:
    return files(__name__).joinpath(name).read_text("utf-8")


def _embedded(data: object) -> Markup:
    """Without a `<`, nothing in it can end the script element."""
    text = json.dumps(data, ensure_ascii=False, separators=(",", ":"))
    return Markup(text.replace("<", "\\u003c"))


REPORT = Report(render)
