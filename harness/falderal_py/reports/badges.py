"""An SVG badge for each implementation."""

from __future__ import annotations

import hashlib
import re
import unicodedata
from collections import Counter
from html import escape

from falderal_py.model.results import UNEXPECTED, Run
from falderal_py.model.text import clip, one_line
from falderal_py.reports import Report
from falderal_py.reports.appliances import by_appliance
from falderal_py.reports.matrix import Tally, by_document, caveats, narrowing

GREEN, AMBER, RED, GREY = "#1a7f37", "#9a6700", "#cf222e", "#6e7781"
_LABEL_LENGTH = 40
_STEM_LENGTH = 60
# A name that can be a file's: without `--`, which precedes a digest, and no Windows device name.
_PLAIN = re.compile(r"(?!(con|prn|aux|nul|com\d|lpt\d)(\.|$))\w+([-.]\w+)*", re.ASCII | re.I)
_SVG = """\
<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="20" role="img" aria-label="{title}">
<title>{title}</title>
<clipPath id="round"><rect width="{width}" height="20" rx="3"/></clipPath>
<g clip-path="url(#round)">
<rect width="{width}" height="20" fill="{colour}"/>
<rect width="{split}" height="20" fill="#424a53"/>
</g>
<g fill="#fff" font-family="Verdana,DejaVu Sans,sans-serif" font-size="11">
{label}
{message}
</g>
</svg>
"""
_TEXT = '<text x="{}" y="14" textLength="{}" lengthAdjust="spacingAndGlyphs">{}</text>'
_PADDING = 6


def render(run: Run) -> dict[str, str]:
    """The text of each badge, by file name. An appliance has one, and so has each command."""
    totals = _totals(by_appliance(run)) | _totals(run)
    alike = Counter(name.lower() for name in totals)
    warnings = caveats(run)
    badges = {}
    for name, tally in totals.items():
        message, colour = _verdict(tally, _why_partial(run) if warnings else "")
        message += ", filtered" if run.narrowed_by else ""
        title = " ".join([f"{name}: {tally.cell() or 'no results'}.", *warnings, *narrowing(run)])
        # Some file systems ignore case.
        clashes = alike[name.lower()] > 1 and name != name.lower()
        badges[_file_name(name, clashes)] = _draw(name, message, colour, title)
    return badges


def _totals(run: Run) -> dict[str, Tally]:
    totals = by_document(run).totals
    return {column.name: totals.get(column.name, Tally()) for column in run.implementations}


def _why_partial(run: Run) -> str:
    if run.complete and run.shard and run.shard.total > 1:
        return f"shard {run.shard.number}/{run.shard.total}"
    return "incomplete"


def _verdict(tally: Tally, partial: str) -> tuple[str, str]:
    notes = [partial] if partial else []
    if not tally.ran:
        message, colour = "unavailable" if tally else "no results", GREY
    else:
        message = f"{tally.percent}%"
        if tally.worst in UNEXPECTED:
            colour = RED
            notes.insert(0, "failing")
        else:
            colour = GREY if partial else GREEN if tally.worst == "pass" else AMBER
    return ", ".join([message, *notes]), colour


def _file_name(name: str, clashes: bool) -> str:
    if len(name) <= _STEM_LENGTH and _PLAIN.fullmatch(name) and not clashes:
        return f"{name}.svg"
    slug = "-".join(re.findall(r"[a-z0-9]+", name.lower()))[:_STEM_LENGTH].rstrip("-")
    digest = hashlib.sha256(name.encode("utf-8", "surrogatepass")).hexdigest()[:12]
    return f"{slug or 'impl'}--{digest}.svg"


def _draw(name: str, message: str, colour: str, title: str) -> str:
    label = clip(one_line(name), _LABEL_LENGTH)
    left, right = _width(label), _width(message)
    split = left + 2 * _PADDING
    return _SVG.format(
        width=split + right + 2 * _PADDING,
        split=split,
        colour=colour,
        title=escape(one_line(title)),
        label=_TEXT.format(_PADDING, left, escape(label)),
        message=_TEXT.format(split + _PADDING, right, escape(message)),
    )


def _width(text: str) -> int:
    """An estimate in pixels; `textLength` makes the viewer's font fit it."""
    return round(sum(map(_advance, text)))


def _advance(character: str) -> float:
    if character in "mwMW%@…" or unicodedata.east_asian_width(character) in ("W", "F"):
        return 10.8
    if character in "ijl'":
        return 3.2
    if character in "frtI .,:;!|/\\()[]-":
        return 4.4
    return 7.6 if character.isupper() else 6.8


REPORT = Report(render, folder=True)
