"""The texts must be equal."""

import operator

from falderal_py.comparisons import Comparison

COMPARISON = Comparison(operator.eq)
