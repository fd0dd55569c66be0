"""Make a case's expectation of its example and its options, and check it."""

from __future__ import annotations

from falderal_adapters.outcome import tidy
from falderal_py.comparisons import ANY, COMPARISONS
from falderal_py.documents.formats import Example, Format
from falderal_py.documents.options import Options, read_options
from falderal_py.model.case import DEFAULT_COMPARISON, DEFAULT_ERROR_COMPARISON, Expectation
from falderal_py.model.extensions import Extensions


def expectation_of(
    example: Example, options: Options, format: Format, extensions: Extensions
) -> Expectation:
    comparison = options.compare or DEFAULT_COMPARISON
    if example.entries:
        answers = tuple(
            expectation_of(each, _with_own(options, each, extensions), format, extensions)
            for _, each in example.entries
        )
        return Expectation("output", example.output or "", comparison, answers=answers)
    untrimmed = example.output if format.untrimmed else None
    output = example.output if untrimmed is None else tidy(untrimmed)
    if example.error is None:
        expected = _output_expectation(output, comparison, options)
    else:
        error = _error_text(example.error, options, format, extensions)
        expected = _error_expectation(error, output, options)
    alternatives = tuple(example.alternatives)
    return expected._replace(
        untrimmed=untrimmed, ignore=options.ignore or "", alternatives=alternatives
    )


def _with_own(options: Options, entry: Example, extensions: Extensions) -> Options:
    return options.narrowed_by(read_options(entry.options, "", extensions))


def _output_expectation(output: str | None, comparison: str, options: Options) -> Expectation:
    if output is None and comparison != ANY:
        raise ValueError("this example expects neither an output nor an error")
    return Expectation("output", output or "", comparison, quiet=bool(options.quiet))


def _error_text(error: str, options: Options, format: Format, extensions: Extensions) -> str:
    comparison = extensions.find(COMPARISONS, options.compare_errors or DEFAULT_ERROR_COMPARISON)
    return tidy(error) if format.untrimmed and not comparison.verbatim else error


def _error_expectation(error: str, output: str | None, options: Options) -> Expectation:
    comparison = None if output is None else options.compare
    return Expectation(
        "error",
        error,
        comparison or DEFAULT_COMPARISON,
        options.compare_errors or DEFAULT_ERROR_COMPARISON,
        options.status,
        output,
    )


def check_expectation(expectation: Expectation, extensions: Extensions) -> None:
    """Raises ValueError for a text that is malformed for its comparison."""
    if expectation.answers:
        for answer in expectation.answers:
            if answer.text or answer.output:
                check_expectation(answer, extensions)
        return
    for each in expectation.each_alternative():
        _check_text(each.text_comparison, extensions, each.text)
        if each.output is not None:
            _check_text(each.comparison, extensions, each.output)


def _check_text(comparison: str, extensions: Extensions, text: str) -> None:
    check = extensions.find(COMPARISONS, comparison).check
    try:
        if check:
            check(text)
    except ValueError:
        raise
    except (Exception, SystemExit) as error:  # A user's comparison may have any fault.
        raise ValueError(f"{comparison} failed to check the expectation: {error!r}") from None
