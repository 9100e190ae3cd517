"""Pystra's FORM, which is its one method that is fast enough for this work."""

import contextlib
import io
import math
import time
import warnings
from typing import Any

import pystra

from problems import Problem, Result, distribution
from with_numpy import evaluate, prepare


def form(problem: Problem) -> Result | None:
    """None for a truncated input, which Pystra lacks."""
    if any("truncate" in given for given in problem.inputs.values()):
        return None
    model = pystra.StochasticModel()
    for name, given in problem.inputs.items():
        model.addVariable(pystra.ScipyDist(name, distribution(given)))

    def beta(year: int) -> float:
        def margin(**values: Any) -> Any:
            return evaluate(problem.margin, prepare(problem, values) | {"t": float(year)})

        analysis = pystra.Form(model, pystra.LimitState(margin))
        try:
            analysis.run()
        except (ArithmeticError, ValueError):
            return math.nan
        return float(analysis.getBeta())

    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        start = time.perf_counter()
        found = [beta(year) for year in range(1, problem.years + 1)]
    return Result(time.perf_counter() - start, found, "FORM")
