"""How closely the node follows `report`, on random projects with noisy surveys, sensors and stray readings.

    python validation/nodes.py target/release/report target/release/firmware-sim 600 [FOLDER]

It lists each project in which β differs by more than 0.1 up to 3.5, or the level does not fit the verdict.
The projects stay in the folder, if one is given.
"""

import json
import math
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from random import Random
from typing import Any

YEARS = "20,50,100"
HIGHEST_BETA = 3.5
PROMISE = 0.1


def block(quantity: str, values: list[Any], **keys: Any) -> str:
    lines = [f"{key} = {json.dumps(value)}" for key, value in (keys | {"values": values}).items()]
    return "\n".join(["[[component.measurements]]", f'quantity = "{quantity}"', *lines, ""])


@dataclass
class Truth:
    """How the front of an invented component grows."""

    dice: Random
    is_chloride: bool
    at_100: float
    exponent: float

    @property
    def quantity(self) -> str:
        return "chloride_front" if self.is_chloride else "carbonation_depth"

    def front(self, age: float, scatter: float = 0.0) -> float:
        return self.at_100 * math.pow(age / 100, self.exponent) * self.dice.lognormvariate(0, scatter)

    def ages(self, most: int) -> list[int]:
        return sorted(self.dice.sample(range(3, 50), self.dice.randint(1, most)))

    def surveys(self) -> str:
        dice, text = self.dice, ""
        between, within = dice.choice([0, 0.05, 0.2]), dice.uniform(0.1, 0.35)
        deepest = round(self.front(30) * dice.uniform(0.9, 1.6)) if dice.random() < 0.3 else 150
        for age in self.ages(16):
            mean = self.front(age, between)
            values = [mean * dice.lognormvariate(0, within) for _ in range(dice.choice([3, 6, 12, 40]))]
            values[0] *= 2.5 if dice.random() < 0.1 else 1
            read = [round(value, 1) if value < deepest else f"> {deepest}" for value in values]
            text += block(self.quantity, read, age=age)
        return text

    def sensor(self) -> str:
        error = self.dice.choice([1, 2, 3])
        read = [(age, round(max(self.dice.gauss(self.front(age), error), 0), 1)) for age in self.ages(40)]
        return "".join(block(self.quantity, [at], scope="spot", age=age, error_sd=error) for age, at in read)

    def ladder(self) -> str:
        step, text = self.dice.choice([5, 10]), ""
        for age in self.ages(16):
            rung = step * int(self.front(age) / step)
            bounds = [f"> {rung}"] * (rung > 0) + [f"< {rung + step}"]
            text += block(self.quantity, bounds, scope="spot", age=age)
        return text

    def contents(self) -> str:
        """Of chloride, from sensors at one to six depths."""
        dice, text = self.dice, ""
        depths = sorted(dice.sample([10, 15, 20, 30, 40, 50], dice.choice([1, 1, 2, 3, 4, 6])))
        for age in self.ages(12):
            for depth in depths:
                content = dice.gauss(0.04 + 2.2 * math.erfc(depth / (1.2 * self.front(age))), 0.05)
                keys = {"scope": "spot", "age": age, "depth": depth, "error_sd": 0.05}
                text += block("chloride", [round(max(content, 0), 2)], **keys)
        return text

    def core(self) -> str:
        """One profile at the spot, with the usual error."""
        layouts: list[list[float]] = [[10, 30, 50], [7.5, 22.5, 37.5, 52.5]]
        age, depths = self.ages(1)[0], self.dice.choice(layouts)
        surface, length = 2.2 * self.dice.lognormvariate(0, 0.4), 1.2 * self.front(age, 0.25)
        values = [round(0.04 + surface * math.erfc(depth / length), 2) for depth in depths]
        return block("chloride", values, scope="spot", age=age, depth=depths)

    def survey(self) -> str:
        age, count = self.ages(1)[0], self.dice.choice([1, 6, 30])
        return block(self.quantity, [round(self.front(age, 0.3)) for _ in range(count)], age=age)

    def profiles(self) -> str:
        dice, depths, text = self.dice, [5, 12, 20, 30, 40, 55], ""
        for age in self.ages(3):
            for _ in range(dice.choice([1, 3, 6])):
                surface, length = 2.2 * dice.lognormvariate(0, 0.3), 1.2 * self.front(age, 0.2)
                contents = [0.04 + surface * math.erfc(depth / length) for depth in depths]
                values = [round(content * dice.lognormvariate(0, 0.08), 2) for content in contents]
                text += block("chloride", values, age=age, depth=depths)
        return text


def project(seed: int) -> str:
    dice = Random(seed)
    is_chloride = dice.random() < 0.5
    cover = dice.choice([45, 55, 70] if is_chloride else [25, 35, 45])
    exposure = dice.choice(["XD1", "XD3", "XS1"] if is_chloride else ["XC3", "XC4"])
    given = f"{{ mean = {cover}, sd = 0 }}" if dice.random() < 0.1 else cover
    text = f'[project]\nname = "p"\ndesign_life = 100\n[[component]]\nname = "c"\ncover = {given}\n'
    text += f'exposure = "{exposure}"\ncement = "{dice.choice(["CEM I", "CEM III/B"])}"\n'
    text += f"w_c = {dice.choice([0.45, 0.5])}\n"
    model, rate = ("chloride", "d_rcm") if is_chloride else ("carbonation", "k_nac")
    correlated = f'[[component.check]]\nmodel = "{model}"\ncorrelations = [["cover", "{rate}", -0.5]]\n'
    text += dice.choice([""] * 8 + ["propagation = true\n", correlated if given == cover else ""])
    if dice.random() < 0.4:
        mean = cover * dice.choice([1, 1, 1.3])
        covers = [dice.gauss(mean, 0.15 * cover) for _ in range(dice.choice([5, 12, 60]))]
        covers[0] *= 0.3 if dice.random() < 0.3 else 1
        text += block("cover", [round(value) for value in covers])
    if dice.random() < 0.1:
        text += block("cover", [round(dice.gauss(cover, 0.15 * cover))], scope="spot")
    exponent = dice.uniform(0.2, 0.45) if is_chloride else dice.uniform(0.35, 0.6)
    truth = Truth(dice, is_chloride, cover * dice.uniform(0.3, 0.9), exponent)
    kinds = [[truth.surveys]] * 3 + [[truth.sensor], [truth.ladder], [truth.surveys, truth.sensor]]
    kinds += [[truth.profiles], [truth.profiles], [truth.contents]] * is_chloride
    kinds += [
        [truth.survey, truth.core],
        [truth.profiles, dice.choice([truth.core, truth.sensor])],
    ] * is_chloride
    return text + "".join(kind() for kind in dice.choice(kinds))


def first_check(*command: str | Path) -> Any:
    done = subprocess.run([*command, "--json", "--years", YEARS], capture_output=True, check=True)
    return json.loads(done.stdout)["components"][0]["checks"][0]


def largest_miss(pairs: list[tuple[float | None, float | None]]) -> float:
    """Of the node's β against that of `report`; infinite where it gave no number."""
    promised = [(own, other) for own, other in pairs if own is not None and abs(own) <= HIGHEST_BETA]
    return max((math.inf if other is None else other - own for own, other in promised), key=abs, default=0)


def compare(report: str, simulator: str, path: Path) -> tuple[float, float, str, str]:
    """The misses of the node's answers and of its status, the verdict and the node's level."""
    host, node = first_check(report, "assess", path), first_check(simulator, "run", path)
    betas = [point.get("beta") for point in host["curve"]]
    asked = largest_miss(list(zip(betas, (point.get("beta") for point in node["curve"]), strict=True)))
    told = largest_miss([(betas[-1], node["status"].get("beta_at_design_life"))])
    verdict, level = host["verdict"], node["status"]["alarm"]
    if max(abs(asked), abs(told)) > PROMISE or (level == "normal") != (verdict == "met"):
        result = f"{verdict} ({host.get('doubt')}), {level}"
        print(f"{path.name}: {asked:+.3f} and {told:+.3f} at β {betas[-1]}, {result}", flush=True)
    return asked, told, verdict, level


def summary(misses: list[float]) -> str:
    numbers = [miss for miss in misses if math.isfinite(miss)]
    typical = math.sqrt(sum(miss**2 for miss in numbers) / len(numbers))
    return (
        f"root mean square {typical:.3f}, over {PROMISE} in {sum(abs(miss) > PROMISE for miss in misses)}, "
        f"no number in {len(misses) - len(numbers)}, from {min(numbers):+.2f} to {max(numbers):+.2f}"
    )


def main(report: str, simulator: str, count: str, folder: str | None = None) -> None:
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(2) as pool:
        paths = [Path(folder or scratch, f"{seed}.toml") for seed in range(int(count))]
        for seed, path in enumerate(paths):
            path.write_text(project(seed))
        results = list(pool.map(lambda path: compare(report, simulator, path), paths))
    print("Answers:", summary([result[0] for result in results]))
    print("Statuses:", summary([result[1] for result in results]))
    outcomes = [(verdict == "met", level == "normal") for _, _, verdict, level in results]
    print("Normal, but not met:", outcomes.count((False, True)))
    print("Met, but not normal:", outcomes.count((True, False)))


if __name__ == "__main__":
    main(*sys.argv[1:])
