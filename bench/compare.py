"""Times the kernel alone beside every tool, on the same work."""

import json
import math
import statistics
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any

import with_numpy
import with_openturns
import with_pystra
from problems import Problem, Result, allowed_cov, read, references

EXAMPLES = Path("report/examples").resolve()
SAMPLES = 200_000
# Counting that many samples says little of a higher index.
HIGHEST_COMPARED = 3.7
PROMISED_ERROR = 0.01
# Strauss et al.'s slab, by importance sampling in NumPy and in OpenTURNS.
SLAB_BETA = 6.21
MOST_SECONDS = 8.0
# A result that is further from the reference than this is wrong, however fast it came.
TOLERANCE = 0.04


def betaline(files: list[tuple[Path, int]]) -> dict[tuple[str, str], dict[str, Any]]:
    command = ["cargo", "bench", "--quiet", "--package", "betaline-report", "--bench", "curves", "--"]
    output = subprocess.run(
        command + [str(part) for pair in files for part in pair], check=True, stdout=subprocess.PIPE
    )
    return {(row["file"], row["name"]): row for row in json.loads(output.stdout)}


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def head(*cells: str) -> None:
    print()
    row(*cells)
    row(*["---"] * len(cells))


def milliseconds(seconds: float) -> str:
    return f"{1000 * seconds:,.{int(seconds < 0.1)}f}"


def error_of(result: Result, file: Path) -> float:
    pairs = zip(result.betas, with_numpy.reference_curve(file), strict=True)
    misses = [beta - true for beta, true in pairs if true <= HIGHEST_COMPARED and math.isfinite(beta)]
    return math.sqrt(statistics.fmean(miss**2 for miss in misses)) if misses else math.nan


def fewest_points(curve: Callable[[Problem, int], Result], file: Path) -> int:
    """Of Sobol's, with which a tool has the error that we promise. Finding that number is not timed."""
    problem, sizes = read(file, 100)[0], [1 << power for power in range(12, 21)]
    return next((size for size in sizes if error_of(curve(problem, size), file) <= PROMISED_ERROR), sizes[-1])


def compare_curves(file: Path, problem: Problem, own: dict[str, Any]) -> None:
    results = [
        ("Betaline", Result(own["seconds"], [beta or math.nan for beta in own["beta"]], "default")),
        ("OpenTURNS", with_openturns.curve(problem, SAMPLES)),
        ("OpenTURNS", with_openturns.sobol_curve(problem, fewest_points(with_openturns.sobol_curve, file))),
        ("NumPy", with_numpy.curve(problem, SAMPLES)),
        ("NumPy", with_numpy.sobol_curve(problem, fewest_points(with_numpy.sobol_curve, file))),
        ("Pystra", with_pystra.form(problem)),
    ]
    for tool, result in results:
        if result is not None:
            gaps, ratio = (
                sum(not math.isfinite(beta) for beta in result.betas),
                f"{result.seconds / own['seconds']:,.0f}",
            )
            row(
                file.stem.capitalize(),
                f"{tool}, {result.method}",
                milliseconds(result.seconds),
                ratio,
                f"{error_of(result, file):.4f}",
                gaps,
            )


def compare_index(title: str, problem: Problem, own: dict[str, Any], reference: float) -> float | None:
    """Gives the ratio to OpenTURNS's fastest method that is right, if there is one."""
    cov, right = allowed_cov(reference, own["error"][0]), list[Result]()

    def fastest_so_far() -> float:
        return min([MOST_SECONDS, *(result.seconds for result in right)])

    for result in with_openturns.attempts(problem, cov, fastest_so_far):
        if abs(result.betas[0] - reference) <= TOLERANCE:
            right.append(result)
    best = min(right, key=lambda result: result.seconds, default=None)

    def cell(result: Result | None) -> str:
        if result is None:
            return f"not in {MOST_SECONDS:g} s"
        miss = result.betas[0] - reference
        shown = f"{miss:+.3f}" if math.isfinite(miss) else "no result"
        return f"{result.seconds / own['seconds']:,.1f}× ({shown})"

    mine = f"{milliseconds(own['seconds'])} ({own['beta'][0] - reference:+.3f} ± {own['error'][0]:.3f})"
    others = [cell(tool.index(problem, cov, MOST_SECONDS)) for tool in (with_numpy, with_pystra)]
    others.append(cell(with_pystra.form(problem)))
    row(title, mine, cell(best), best.method if best else "", *others)
    return best.seconds / own["seconds"] if best else None


def main() -> None:
    curves, slab, listed = (
        [EXAMPLES / "carbonation.toml", EXAMPLES / "chloride.toml"],
        EXAMPLES / "slab.toml",
        Path(sys.argv[1]).resolve(),
    )
    singles = [("Slab", slab, read(slab, 1)[0], SLAB_BETA)]
    if listed.exists():
        singles += [
            (problem.name, listed, problem, references(listed)[problem.name]) for problem in read(listed, 1)
        ]
    else:
        print(f"skipped: {sys.argv[1]} is missing")
    own = betaline(
        [(file, 100) for file in curves] + [(file, 1) for file in {single[1] for single in singles}]
    )

    head("Curve", "Tool", "ms", "Ratio", "RMS error of β", "Years without a number")
    for file in curves:
        problem = read(file, 100)[0]
        compare_curves(file, problem, own[str(file), problem.name])
    head(
        "Problem",
        "Betaline, ms (miss ± error)",
        "OpenTURNS",
        "Its best method",
        "NumPy",
        "Pystra",
        "Its FORM",
    )
    ratios = [
        compare_index(title, problem, own[str(file), problem.name], true)
        for title, file, problem, true in singles
    ]
    known = [ratio for ratio in ratios if ratio is not None]
    mean = statistics.geometric_mean(known)
    print(f"\nAgainst OpenTURNS, the geometric mean of {len(known)} ratios is {mean:.1f}.")


if __name__ == "__main__":
    main()
