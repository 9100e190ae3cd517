"""Times the installed commands as whole processes, on one thread, beside the other tools' bare curves."""

import json
import math
import os
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from collections.abc import Callable
from pathlib import Path

import with_numpy
import with_openturns
from compare import EXAMPLES, SAMPLES, fewest_points, head, milliseconds, row
from problems import read

# Each round times every job and both peers once, so that a busy moment slows them alike.
ROUNDS = 7
STOCK_ROWS = 2000
FIRST_BRIDGE = Path("bench/first-bridge.toml").resolve()
EXPOSURES = ["XC3", "XC4 XD3", "XC4", "XC4 XS3", "XS2", "XC4 XD1"]
IN_SERVICE = "built = 2000\ndate = 2026\n"
SET = "[[component.measurements]]\n"


def first_check() -> str:
    """The one that the other tools compute, for a hundred years."""
    head, first = (EXAMPLES / "chloride.toml").read_text().split("[[component]]")[:2]
    return head.replace("design_life = 50", "design_life = 100") + "[[component]]" + first


def content(depth: float, length: float) -> str:
    return f"{0.03 + 2.4 * math.exp(-((depth / length) ** 2)):.2f}"


def with_readings(desk: Path, plain: str) -> dict[str, str]:
    holes = [
        f"K{hole},{depth},{content(depth, length)}"
        for hole, length in enumerate([16, 18, 22, 20, 14])
        for depth in [3, 8, 15, 25, 35, 50]
    ]
    (desk / "profiles.csv").write_text("\n".join(["Core,Depth (mm),Chloride (% of binder)", *holes]))
    series = [
        f"{age},{depth},{content(depth, 8 * age**0.27)}"
        for age in [5, 10, 15, 20, 25]
        for depth in [15, 25, 35]
    ]
    (desk / "spot.csv").write_text("\n".join(["Age,Depth (mm),Chloride (% of binder)", *series]))
    sets = {
        "ten covers": 'quantity = "cover"\nvalues = [50, 44, 61, 47, 52, 58, 49, 55, 41, 53]',
        "eight fronts": 'quantity = "chloride_front"\nage = 25\nvalues = [20, 24, 21, 17, 22, 28, 19, 25]',
        "five profiles": 'quantity = "chloride"\nage = 25\nfile = "profiles.csv"',
        "a spot": 'quantity = "chloride"\nscope = "spot"\nfile = "spot.csv"',
    }
    return {name: f"{plain}\n{SET}{keys}\n" for name, keys in sets.items()}


def component(number: int) -> dict[str, str]:
    """Every one differs, and they have 1.5 checks on average."""
    return {
        "name": f"Part {number}",
        "exposure": EXPOSURES[number % 6],
        "cement": "CEM I" if number % 7 < 3 else "CEM III/B",
        "w_c": f"{0.40 + 0.05 * (number % 5):.2f}",
        "cover": f"{25 + number * 7919 % 50021 / 1000:.3f}",
    }


def stock(rows: int) -> str:
    lines = [
        ",".join([*component(number).values(), str(1960 + number % 61), "100"]) for number in range(rows)
    ]
    return "\n".join([",".join([*component(0), "built", "design_life"]), *lines])


def project(components: int, years: int = 50, readings: int = 0) -> str:
    text = f'[project]\nname = "Parts"\ndesign_life = {years}\n'
    for number in range(components):
        text += "[[component]]\n" + "".join(
            f'{key} = "{value}"\n' for key, value in component(number + 1).items()
        )
    depths = [5 + number * 7919 % 1009 / 100 for number in range(readings)]
    return text + (f'{SET}quantity = "carbonation_depth"\nage = 20\nvalues = {depths}\n' if readings else "")


class Desk:
    def __init__(self, binary: str, folder: Path) -> None:
        self.binary, self.folder, self.files = binary, folder, 0

    def job(self, command: str, text: str, threads: int = 1) -> Callable[[], float]:
        self.files += 1
        name, *flags = command.split()
        file = self.folder / f"{self.files}.{'csv' if name == 'batch' else 'toml'}"
        file.write_text(text)

        def seconds() -> float:
            environment, start = {**os.environ, "RAYON_NUM_THREADS": str(threads)}, time.perf_counter()
            subprocess.run(
                [self.binary, name, file, *flags],
                cwd=self.folder,
                env=environment,
                check=True,
                capture_output=True,
            )
            return time.perf_counter() - start

        return seconds


def medians(jobs: dict[str, Callable[[], float]], rounds: int) -> dict[str, float]:
    times = [{name: job() for name, job in jobs.items()} for _ in range(rounds)]
    return {name: statistics.median(own[name] for own in times) for name in jobs}


def against_peers(desk: Desk) -> None:
    problem, cornell = read(EXAMPLES / "chloride.toml", 100)[0], first_check()
    probability = cornell.replace('index = "cornell"\n', "")
    in_service = probability.replace("design_life", IN_SERVICE + "design_life")
    updated = with_readings(desk.folder, in_service)
    ours = {
        "`assess --json`, one chloride check": desk.job("assess --json", probability),
        "The same by the Cornell index": desk.job("assess --json", cornell),
        "`plan`, the bridge of version 0.1.0": desk.job("plan", FIRST_BRIDGE.read_text()),
    }
    points = [
        fewest_points(tool, EXAMPLES / "chloride.toml")
        for tool in [with_openturns.sobol_curve, with_numpy.sobol_curve]
    ]
    peers: dict[str, Callable[[], float]] = {
        "OpenTURNS": lambda: with_openturns.curve(problem, SAMPLES).seconds,
        "NumPy": lambda: with_numpy.curve(problem, SAMPLES).seconds,
        f"OpenTURNS, {points[0]:,} Sobol points": lambda: (
            with_openturns.sobol_curve(problem, points[0]).seconds
        ),
        f"NumPy, {points[1]:,} Sobol points": lambda: with_numpy.sobol_curve(problem, points[1]).seconds,
    }
    # The first process after a large job starts slowly, so one that is not counted takes that place.
    large = peers | {"stock": desk.job("batch", stock(STOCK_ROWS)), "idle": desk.job("assess", probability)}
    texts = {"in service": in_service} | updated
    times = medians(
        large | {name: desk.job("assess --json", text) for name, text in texts.items()} | ours, ROUNDS
    )
    head("Command", "ms", *peers)
    row("The other tool's curve, in ms", "", *(milliseconds(times[peer]) for peer in peers))
    for name in ours:
        row(name, milliseconds(times[name]), *(f"{times[peer] / times[name]:.1f}×" for peer in peers))
    each = times["stock"] / STOCK_ROWS
    row(
        "`batch`, for each component",
        f"{1000 * each:.2f}",
        *(f"{times[peer] / each:,.0f}×" for peer in peers),
    )
    head("The check in service, with", "ms", "Against itself without")
    for name in updated:
        row(name, milliseconds(times[name]), f"{times[name] / times['in service']:.1f}×")


def growth(desk: Desk) -> None:
    sizes: dict[str, Callable[[int], str]] = {
        "6 and 60 components": lambda times: project(6 * times),
        "5,000 and 50,000 readings": lambda times: project(1, readings=5000 * times),
        "50 and 500 years": lambda times: project(1, years=50 * times),
    }
    head("Ten times the", "`assess`", "`plan`")
    for name, text in sizes.items():
        pairs = [
            medians({str(times): desk.job(command, text(times)) for times in [1, 10]}, ROUNDS)
            for command in ["assess --json", "plan"]
        ]
        row(name, *(f"{pair['10'] / pair['1']:.1f}×" for pair in pairs))
    head("`batch` on two threads", "Seconds")
    for rows in [10_000, 100_000]:
        row(f"{rows:,} components", f"{desk.job('batch', stock(rows), threads=2)():.1f}")


def page(desk: Desk) -> None:
    """An edit is two requests in a row: one for the form, and one for the verdict and the charts."""
    head("An edit of the cover on the page", "ms")
    profiles = with_readings(desk.folder, project(1).replace("design_life", IN_SERVICE + "design_life"))
    texts = {
        "Carbonation and chloride": project(1),
        "The same with five profiles": profiles["five profiles"],
        "The same among 20 components": project(20),
    }
    environment = {name: value for name, value in os.environ.items() if name != "RAYON_NUM_THREADS"}
    with subprocess.Popen(
        [desk.binary, "serve", "--no-open"],
        cwd=desk.folder,
        env=environment,
        text=True,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as server:
        address = server.stdout.readline().strip() if server.stdout else ""
        direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))

        def edit(text: str, cover: int) -> float:
            change = {"kind": "type", "place": ["component", 0, "cover"], "text": str(cover)}
            state, start = {"file": "p.toml", "text": text, "change": change}, time.perf_counter()
            state["text"] = json.load(direct.open(address + "form", json.dumps(state).encode()))["text"]
            assert "<svg" in json.load(direct.open(address + "see", json.dumps(state).encode()))["html"]
            return time.perf_counter() - start

        try:
            for name, text in texts.items():
                row(name, milliseconds(statistics.median(edit(text, cover) for cover in range(40, 55))))
        finally:
            server.terminate()


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        desk = Desk(str(Path(sys.argv[1]).resolve()), Path(folder))
        against_peers(desk)
        page(desk)
        growth(desk)


if __name__ == "__main__":
    main()
