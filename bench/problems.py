"""The work that every tool gets: the inputs of a project file, and the models as plain expressions."""

import json
import math
import tomllib
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from scipy import optimize, special, stats

# What does not depend on the age t, and then the margin. Every tool computes the first part only once.
MODELS: dict[str, tuple[dict[str, str], str]] = {
    "carbonation": (
        {
            "c": "cover",
            "k": "max(k_nac, 0)*sqrt(((1 - (rh/100)^5)/(1 - (rh_ref/100)^5))^2.5"
            "*(curing_days/7)^b_c*co2/co2_ref)",
            "w": "(driving_rain*time_of_wetness)^max(b_w, 0)/2",
        },
        "c - k*sqrt(t)*(0.0767/t)^w",
    ),
    "chloride": (
        {
            "critical": "c_crit",
            "surface": "c_s",
            "depth": "max(cover - delta_x, 0)",
            "d": "max(d_rcm, 1e-9)*exp(b_e*(1/temperature_ref - 1/temperature))*t_0^ageing",
            "n": "ageing",
        },
        "critical - surface*erfc(depth/(2*sqrt(d*t^(1 - n))))",
    ),
    "flexure": (
        {},
        "theta_r*steel_area*f_y*(height - d_1 - steel_area*f_y*k_a/(width*alpha_c*alpha_r*f_c))/1e6"
        " - theta_e*moment",
    ),
}


@dataclass
class Problem:
    name: str
    inputs: dict[str, dict[str, Any]]
    constants: dict[str, float]
    prepared: dict[str, str]
    margin: str
    years: int


@dataclass
class Result:
    seconds: float
    # For each year; not finite where the tool gave no number.
    betas: list[float]
    method: str


def read(path: Path, years: int) -> list[Problem]:
    problems = []
    for component in tomllib.loads(path.read_text())["component"]:
        check = component["check"][0]
        prepared, margin = MODELS.get(check["model"], ({}, check.get("limit_state", "")))
        inputs = {name: given for name, given in check["inputs"].items() if isinstance(given, dict)}
        constants = {name: given for name, given in check["inputs"].items() if name not in inputs}
        problems.append(Problem(component["name"], inputs, constants, prepared, margin, years))
    return problems


def references(path: Path) -> dict[str, float]:
    rows = json.loads(path.with_suffix(".expected.json").read_text())
    return {row["component"]: row["curve"][0]["beta"] for row in rows}


def moments(given: dict[str, Any]) -> tuple[float, float]:
    return given["mean"], given.get("sd", given.get("cov", 1) * abs(given["mean"]))


def weibull(reach: float, sd: float) -> tuple[float, float]:
    """The shape and the scale for a mean this far from the bound."""

    def miss(shape: float) -> float:
        ratio = special.gammaln(1 + 2 / shape) - 2 * special.gammaln(1 + 1 / shape)
        return float(math.expm1(ratio) - (sd / reach) ** 2)

    shape = optimize.brentq(miss, 0.2, 1e4)
    return shape, reach / special.gamma(1 + 1 / shape)


def distribution(given: dict[str, Any]) -> Any:
    """As SciPy's, before any truncation."""
    if given["dist"] == "uniform":
        return stats.uniform(given["min"], given["max"] - given["min"])
    mean, sd = moments(given)
    match given["dist"]:
        case "normal":
            return stats.norm(mean, sd)
        case "lognormal":
            variance = math.log1p((sd / mean) ** 2)
            return stats.lognorm(math.sqrt(variance), scale=mean * math.exp(-variance / 2))
        case "gamma" | "exponential":
            return stats.gamma((mean / sd) ** 2, scale=sd**2 / mean)
        case "beta":
            width = given["max"] - given["min"]
            share = (mean - given["min"]) / width
            total = share * (1 - share) * (width / sd) ** 2 - 1
            return stats.beta(share * total, (1 - share) * total, given["min"], width)
        case "weibull-max":
            shape, scale = weibull(given["max"] - mean, sd)
            return stats.weibull_max(shape, given["max"], scale)
    raise ValueError(f"the benchmark has no distribution {given['dist']}")


def beta_of(probability: float) -> float:
    return float(-special.ndtri(probability))


def allowed_cov(beta: float, error: float) -> float:
    """The CoV of pf that gives this standard error of β."""
    return float(error * stats.norm.pdf(beta) / stats.norm.cdf(-beta))
