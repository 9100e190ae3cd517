"""Vectorised Monte Carlo and Sobol points, and the reference curves."""

import functools
import math
import time
from pathlib import Path
from typing import Any

import numpy as np
from scipy import special, stats

from problems import Problem, Result, beta_of, distribution, read

FUNCTIONS = {
    "min": lambda *parts: functools.reduce(np.minimum, parts),
    "max": lambda *parts: functools.reduce(np.maximum, parts),
    "erfc": special.erfc,
    "pi": np.pi,
    "ln": np.log,
    **{name: getattr(np, name) for name in ["sqrt", "exp", "abs", "sin", "cos"]},
}
BLOCK = 20_000


def evaluate(expression: str, values: dict[str, Any]) -> Any:
    return eval(expression.replace("^", "**"), {"__builtins__": {}, **FUNCTIONS}, values)


def prepare(problem: Problem, values: dict[str, Any]) -> dict[str, Any]:
    values = values | problem.constants
    return values | {name: evaluate(expression, values) for name, expression in problem.prepared.items()}


def quantiles(given: dict[str, Any], shares: Any) -> Any:
    variable = distribution(given)
    low, high = variable.cdf(given.get("truncate", [-math.inf, math.inf]))
    return variable.ppf(low + shares * (high - low))


def sampler(problem: Problem) -> Any:
    random, variables = np.random.default_rng(1), {n: distribution(g) for n, g in problem.inputs.items()}

    def draw(name: str, count: int) -> Any:
        if "truncate" in problem.inputs[name]:
            return quantiles(problem.inputs[name], random.random(count))
        return variables[name].rvs(count, random_state=random)

    return lambda count: prepare(problem, {name: draw(name, count) for name in problem.inputs})


def betas(problem: Problem, values: dict[str, Any]) -> list[float]:
    years = range(1, problem.years + 1)
    return [beta_of(float(np.mean(evaluate(problem.margin, values | {"t": float(t)}) < 0))) for t in years]


def curve(problem: Problem, samples: int) -> Result:
    draw, start = sampler(problem), time.perf_counter()
    found = betas(problem, draw(samples))
    return Result(time.perf_counter() - start, found, f"{samples:,} samples")


def sobol_curve(problem: Problem, samples: int) -> Result:
    start = time.perf_counter()
    return Result(
        betas=on_sobol_points(problem, samples, 2),
        seconds=time.perf_counter() - start,
        method=f"{samples:,} Sobol points",
    )


@functools.cache
def reference_curve(file: Path) -> list[float]:
    return on_sobol_points(read(file, 100)[0], 2**21, 1)


def on_sobol_points(problem: Problem, samples: int, seed: int) -> list[float]:
    shares = stats.qmc.Sobol(len(problem.inputs), seed=seed).random(samples)
    columns = zip(problem.inputs.items(), shares.T, strict=True)
    return betas(problem, prepare(problem, {name: quantiles(given, own) for (name, given), own in columns}))


def index(problem: Problem, cov: float, most_seconds: float) -> Result | None:
    """None if the CoV of pf is not reached in time."""
    draw, start, drawn, failed = sampler(problem), time.perf_counter(), 0, 0
    while (seconds := time.perf_counter() - start) < most_seconds:
        if failed > 0 and (1 - failed / drawn) / failed <= cov**2:
            return Result(seconds, [beta_of(failed / drawn)], "Monte Carlo")
        drawn, failed = drawn + BLOCK, failed + int(np.sum(evaluate(problem.margin, draw(BLOCK)) < 0))
    return None
