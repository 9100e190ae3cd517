"""Pystra's FORM and its importance sampling. It has no truncation, so such a problem gives None."""

import contextlib
import io
import math
import time
import warnings
from typing import Any

import numpy as np
import pystra

from problems import Problem, Result, distribution
from with_numpy import evaluate, prepare

PILOT = 1000


def model(problem: Problem) -> Any:
    if any("truncate" in given for given in problem.inputs.values()):
        return None
    inputs = pystra.StochasticModel()
    for name, given in problem.inputs.items():
        inputs.addVariable(pystra.ScipyDist(name, distribution(given)))
    return inputs


def limit_state(problem: Problem, year: int) -> Any:
    def margin(**values: Any) -> Any:
        return evaluate(problem.margin, prepare(problem, values) | {"t": float(year)})

    return pystra.LimitState(margin)


def quietly(method: Any, **arguments: Any) -> Any:
    """The analysis after its run, or None if that failed."""
    with warnings.catch_warnings(action="ignore"), contextlib.redirect_stdout(io.StringIO()):
        try:
            analysis = method(**arguments)
            analysis.run()
        except (ArithmeticError, ValueError):
            return None
    return analysis


def form(problem: Problem) -> Result | None:
    if (inputs := model(problem)) is None:
        return None
    start = time.perf_counter()
    analyses = [
        quietly(pystra.Form, stochastic_model=inputs, limit_state=limit_state(problem, year))
        for year in range(1, problem.years + 1)
    ]
    found = [float(analysis.getBeta()) if analysis else math.nan for analysis in analyses]
    return Result(time.perf_counter() - start, found, "FORM")


def index(problem: Problem, cov: float, most_seconds: float) -> Result | None:
    """None if the CoV of pf is not reached in time. Finding the number of samples is not timed."""

    def run(samples: int) -> tuple[float, Any]:
        np.random.seed(1)
        options = pystra.AnalysisOptions()
        options.setSamples(samples)
        options.target_cov = cov
        arguments = {"stochastic_model": model(problem), "limit_state": limit_state(problem, 1)}
        start = time.perf_counter()
        analysis = quietly(pystra.ImportanceSampling, analysis_options=options, **arguments)
        return time.perf_counter() - start, analysis

    seconds, pilot = run(PILOT)
    growth = (pilot.cov_q_bar[pilot.k - 1] / cov) ** 2 if pilot else math.inf
    if not seconds * growth < most_seconds:
        return None
    seconds, analysis = run(PILOT * math.ceil(growth))
    return Result(seconds, [float(analysis.getBeta())], "importance sampling") if analysis else None
