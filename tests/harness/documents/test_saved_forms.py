"""Documents as people save them give the clean file's result, or a message with the cause."""

import codecs
import os
import re

import pytest

from falderal_py import load_cases
from falderal_py.documents import source
from tests.support import FALDERAL_PY, TESTS_FOR, block, cli, declare, process, write

pytestmark = pytest.mark.usefixtures("project")
CLEAN = declare("cat") + TESTS_FOR + "# Café\n\n" + block("| é", "| ", "| b", "= é", "= ", "= b")

FORMS = {
    "crlf": CLEAN.replace("\n", "\r\n").encode(),
    "cr": CLEAN.replace("\n", "\r").encode(),
    "utf-8 with a mark": CLEAN.encode("utf-8-sig"),
    "utf-16 from Windows": CLEAN.replace("\n", "\r\n").encode("utf-16"),
    "utf-16, big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "utf-32": CLEAN.encode("utf-32"),
    "a declared code page": (CLEAN + block("-> encoding: cp1252")).encode("cp1252"),
    "a stale declaration": (CLEAN + block("-> encoding: latin-1")).encode(),
    "tabs": CLEAN.replace("    ", "\t").encode(),
    "trimmed": re.sub(" +\n", "\n", CLEAN).encode(),
    "no final newline": CLEAN.rstrip("\n").encode(),
}


@pytest.mark.parametrize("form", FORMS)
def test_gives_the_clean_result(form):
    clean = load_cases(write("spec/doc.md", CLEAN))
    assert [(case.body, case.section) for case in clean] == [("é\n\nb", ("Café",))]
    write("spec/doc.md", FORMS[form])
    assert load_cases("spec") == clean
    assert cli("run", "spec")[::2] == (0, "")


def test_an_undeclared_code_page_names_the_line_and_the_remedy():
    done = cli("run", write("doc.md", CLEAN.encode("cp1252")))
    assert done.status == 2
    assert done.err.startswith("doc.md:5: error: byte 0xe9")
    assert "-> encoding:" in done.err


def test_non_breaking_spaces_are_named():
    done = cli("run", write("doc.md", CLEAN.replace("    ", "\xa0" * 4)))
    assert done.status == 2
    assert "non-breaking space" in done.err


@pytest.mark.parametrize("utf8_mode", ["0", "1"])
def test_spaces_and_accents_in_the_path_in_the_c_locale(utf8_mode):
    text = declare("printf %s %(test-body-text)") + CLEAN + block("| ü", "= x")
    path = write("my spécs/d é.md", text)
    env = {**os.environ, "LC_ALL": "C", "PYTHONUTF8": utf8_mode, "PYTHONCOERCECLOCALE": "0"}
    done = process(FALDERAL_PY, "run", path, "--json", "r.json", "--html", "r.html", env=env)
    assert (done.status, done.err) == (1, "")
    assert "4 results: 2 pass, 2 fail" in done.out


def test_an_oversized_document_is_refused():
    write("big.md", CLEAN)
    os.truncate("big.md", source.MAX_BYTES + 1)
    done = cli("run", "big.md")
    assert done.status == 2
    assert "limit of 64 MiB" in done.err
