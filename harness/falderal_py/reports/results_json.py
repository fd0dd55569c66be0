"""The results file, as a report."""

from falderal_py.reports import Report
from falderal_py.results.writing import render

REPORT = Report(render, results_file=True)
