"""The extension type that reads a file as examples. Each module or folder here is one."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from falderal_adapters.keys import Key
from falderal_adapters.outcome import Outcome
from falderal_py.documents.markdown.outline import Outline
from falderal_py.documents.pragma import Pragma
from falderal_py.documents.source import Source
from falderal_py.model.case import Entry
from falderal_py.model.extensions import ExtensionPoint
from falderal_py.model.problems import Remark


class Example(NamedTuple):
    """A case as it is written. It expects an `output`, an `error`, or the one and then the other.

    Lines count from 1, and `end_line` is its last.
    """

    line: int
    end_line: int
    body: str
    input: str | None = None
    output: str | None = None
    error: str | None = None
    # Options of a case, by their keys in the manual.
    options: Mapping[str, Any] = {}
    # In Markdown, these come from the prose unless they are given.
    section: tuple[str, ...] = ()
    description: str = ""
    # Whatever the format needs to know in order to rewrite it.
    layout: Any = None
    # For a session, as `session` makes it: each entry, with an example that has its answer.
    entries: tuple[tuple[Entry, Example], ...] = ()
    # With neither an output nor an error, it is a case only under the comparison `any`.
    # Under any other, these remarks take its place; None gives a plain error.
    otherwise: Sequence[Remark] | None = None
    # What sets it apart from others with the same body and input. Its id depends on this too.
    distinction: str = ""
    # Other outputs that are just as right as `output`.
    alternatives: Sequence[str] = ()
    # Whether its expectation is left empty for --update to fill, even though it passes.
    is_blank: bool = False

    # Whether it may be only an illustration, which it is where no functionality is under test.
    tentative: bool = False


class Edit(NamedTuple):
    """Replace the lines from `line` to `end_line`. With `end_line` one less, only insert."""

    line: int
    end_line: int
    lines: Sequence[str]
    # The suffix or path of the file beside the document that it applies to, if it is not for that.
    beside: str = ""
    # Whether the lines, with a newline between each two, are the whole file to the byte.
    exact: bool = False


Item = Example | Remark | Pragma


class Format(NamedTuple):
    # Takes a file, and the suite's values for `keys`.
    read: Callable[[Source, Mapping[str, Any]], Iterable[Item]]
    # Makes an example expect this outcome, for --update. A ValueError says why it cannot.
    rewrite: Callable[[Source, Example, Outcome], Iterable[Edit]] | None = None
    # Whether a file is plainly in this format.
    recognises: Callable[[Source], bool] | None = None
    # Whether a file that it does not recognise may hold tests all the same, which draws a warning.
    suspects: Callable[[Source], bool] | None = None
    # The keys that it adds to [[suite]].
    keys: Mapping[str, Key] = {}
    # The options of its cases, where nothing narrower sets them.
    options: Mapping[str, Any] = {}
    # Whether headings give sections, and prose gives descriptions.
    markdown: bool = False
    # Whether each file is one case. Its bytes are then kept as they are, in any encoding.
    whole_file: bool = False
    # Whether an example's `output` keeps the newlines at its ends, which most comparisons ignore.
    untrimmed: bool = False
    # Takes the suite's values, and gives the suffixes or paths of a document's other files.
    beside: Callable[[Mapping[str, Any]], Sequence[str]] = lambda settings: ()
    # Finds what only `lint` reports, and would cost a run too much time.
    lint: Callable[[Source], Iterable[Remark]] | None = None
    # Gives the text of a new case, which is an example of this file with new texts and options;
    # or texts by suffix, "" being the file's own. A ValueError says why it cannot.
    write: Callable[[Source, Example, Mapping[str, Any]], str | Mapping[str, str]] | None = None
    # The language of its bodies, as Pygments names it, where nothing else says.
    language: str = ""
    # Finds the headings of a Markdown file, given the suite's values, in place of the parser.
    outline: Callable[[Source, Mapping[str, Any]], Outline] | None = None
    # Whether a file of several cases keeps its bytes too, and need not be valid in any encoding.
    verbatim: bool = False


FORMATS = ExtensionPoint("format", Format, guard="falderal_py.documents.guarded_format:guard")
DEFAULT_FORMAT = "falderal"
