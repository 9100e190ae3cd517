"""OpenTURNS, with symbolic functions so that no Python runs for a sample."""

import re
import time
from collections.abc import Callable, Iterator
from typing import Any

import openturns as ot

from problems import Problem, Result, beta_of, moments, weibull

ot.Log.Show(ot.Log.NONE)
BLOCK = 1000
PILOT = 5000
MOST_SUBSET_NUMBERS = 2e7


def distribution(given: dict[str, Any]) -> Any:
    if given["dist"] == "uniform":
        return ot.Uniform(given["min"], given["max"])
    mean, sd = moments(given)
    match given["dist"]:
        case "lognormal":
            variable = ot.LogNormalMuSigma(mean, sd).getDistribution()
        case "gamma":
            variable = ot.GammaMuSigma(mean, sd).getDistribution()
        case "exponential":
            variable = ot.Exponential(1 / mean)
        case "beta":
            variable = ot.BetaMuSigma(mean, sd, given["min"], given["max"]).getDistribution()
        case "weibull-max":
            shape, scale = weibull(given["max"] - mean, sd)
            variable = ot.WeibullMax(scale, shape, given["max"])
        case _:
            variable = ot.Normal(mean, sd)
    return (
        ot.TruncatedDistribution(variable, ot.Interval(*map(float, given["truncate"])))
        if "truncate" in given
        else variable
    )


def function(problem: Problem, expressions: list[str]) -> Any:
    names = [*problem.inputs, *problem.constants]
    whole = ot.SymbolicFunction(names, [re.sub(r"\bpi\b", "pi_", text) for text in expressions])
    positions = list(range(len(problem.inputs), len(names)))
    return ot.ParametricFunction(whole, positions, list(problem.constants.values())) if positions else whole


def joint(problem: Problem) -> Any:
    ot.RandomGenerator.SetSeed(1)
    return ot.JointDistribution([distribution(given) for given in problem.inputs.values()])


def sobol_curve(problem: Problem, samples: int) -> Result:
    return curve(problem, samples, is_sobol=True)


def curve(problem: Problem, samples: int, is_sobol: bool = False) -> Result:
    inputs, prepare = joint(problem), function(problem, list(problem.prepared.values()))
    margins = [
        ot.SymbolicFunction(list(problem.prepared), [f"var t := {year}; {problem.margin}"])
        for year in range(1, problem.years + 1)
    ]
    start = time.perf_counter()
    points = ot.LowDiscrepancyExperiment(ot.SobolSequence(), inputs, samples)
    prepared = prepare(points.generate() if is_sobol else inputs.getSample(samples))
    found = [beta_of(margin(prepared).computeEmpiricalCDF([0.0])) for margin in margins]
    return Result(
        time.perf_counter() - start, found, f"{samples:,} {'Sobol points' if is_sobol else 'samples'}"
    )


def attempts(problem: Problem, cov: float, most_seconds: Callable[[], float]) -> Iterator[Result]:
    """Each method that reaches the CoV of pf in time. Finding the size for subset simulation is not timed."""
    inputs = joint(problem)
    margin = ot.CompositeRandomVector(function(problem, [problem.margin]), ot.RandomVector(inputs))
    event = ot.ThresholdEvent(margin, ot.Less(), 0.0)

    def importance() -> Any:
        solver = ot.AbdoRackwitz()
        solver.setStartingPoint(inputs.getMean())
        form = ot.FORM(solver, event)
        form.run()
        return ot.PostAnalyticalImportanceSampling(form.getResult())

    def counting() -> Any:
        return ot.ProbabilitySimulationAlgorithm(event, ot.MonteCarloExperiment())

    for method, make in [("FORM and importance sampling", importance), ("Monte Carlo", counting)]:
        start = time.perf_counter()
        try:
            algorithm = make()
        except RuntimeError:
            continue
        algorithm.setBlockSize(BLOCK)
        algorithm.setMaximumOuterSampling(10**6)
        algorithm.setMaximumCoefficientOfVariation(cov)
        algorithm.setMaximumTimeDuration(most_seconds())
        algorithm.run()
        seconds, result = time.perf_counter() - start, algorithm.getResult()
        if 0 < result.getCoefficientOfVariation() <= cov:
            yield Result(seconds, [beta_of(result.getProbabilityEstimate())], method)

    def subset(samples: int) -> tuple[float, Any]:
        start, algorithm = time.perf_counter(), ot.SubsetSampling(event, 2.0, 0.1)
        algorithm.setBlockSize(BLOCK)
        algorithm.setMaximumOuterSampling(samples // BLOCK + 1)
        algorithm.run()
        return time.perf_counter() - start, algorithm.getResult()

    seconds, pilot = subset(PILOT)
    growth = (pilot.getCoefficientOfVariation() / cov) ** 2
    if seconds * growth < most_seconds() and PILOT * growth * len(problem.inputs) < MOST_SUBSET_NUMBERS:
        seconds, result = subset(int(PILOT * growth))
        yield Result(seconds, [beta_of(result.getProbabilityEstimate())], "subset simulation")
