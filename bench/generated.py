"""Made-up projects of every kind, with the extremes of cover and target."""

import math
import random
from collections.abc import Callable

CEMENTS = ["CEM I", "CEM II/A-LL", "CEM II/B-V", "CEM III/A", "CEM III/B", "unknown"]
CARBONATION = ["XC2", "XC3", "XC4"]
CHLORIDE = ["XD1", "XD3", "XS1", "XS2", "XS3"]
AGE = 30
SET = "[[component.measurements]]\n"


def project(dice: random.Random, is_in_service: bool) -> str:
    dates = f"built = 1996\ndate = {1996 + AGE}\n" if is_in_service else ""
    life = dice.choice([30, 50, 100, 120])
    return f'[project]\nname = "P"\ndesign_life = {life}\n{dates}[[component]]\nname = "C"\n'


def concrete(dice: random.Random, exposure: str, is_in_service: bool | None = None) -> str:
    cover = dice.choice([10, 20, 30, 40, 50, 60, 75, 120])
    family = dice.choice([None, None, None, "lognormal", "gamma"])
    given = cover if family is None else f'{{ dist = "{family}", mean = {cover}, cov = 0.2 }}'
    target = dice.choice(["", "", "", "target_beta = 0\n", "target_beta = 2.3\n", "target_beta = 4.5\n"])
    steel = dice.choice([""] * 9 + ['reinforcement = "stainless 1.4462"\n'])
    return (
        project(dice, dice.random() < 0.5 if is_in_service is None else is_in_service)
        + f'exposure = "{exposure}"\ncement = "{dice.choice(CEMENTS)}"\n'
        + f"w_c = {dice.choice([0.35, 0.4, 0.45, 0.5, 0.55, 0.65])}\ncover = {given}\n{target}{steel}"
    )


def either(dice: random.Random, is_in_service: bool | None = None) -> str:
    return concrete(dice, dice.choice(CARBONATION + CHLORIDE), is_in_service)


def check(model: str, keys: str = "", inputs: str = "") -> str:
    return f'[[component.check]]\nmodel = "{model}"\n{keys}\n[component.check.inputs]\n{inputs}\n'


def scattered(dice: random.Random, mean: float, count: int) -> list[float]:
    return [round(mean * math.exp(dice.gauss(0, 0.25)), 2) for _ in range(count)]


def depths(dice: random.Random, scope: str) -> str:
    is_chloride = dice.random() < 0.5
    text = concrete(dice, dice.choice(CHLORIDE if is_chloride else CARBONATION), True)
    quantity, depth = "chloride_front" if is_chloride else "carbonation_depth", dice.choice([2, 8, 15, 30])
    for age in dice.sample(range(5, AGE + 1), dice.choice([1, 2, 5])):
        values = scattered(dice, depth * math.sqrt(age / AGE), 1 if scope == "spot" else dice.choice([3, 40]))
        text += f'{SET}quantity = "{quantity}"\nscope = "{scope}"\nage = {age}\nvalues = {values}\n'
    return text


def contents(dice: random.Random, scope: str) -> str:
    text, length = concrete(dice, dice.choice(CHLORIDE), True), dice.choice([12, 25, 50])
    slices = [5, 15, 25, 35, 50]
    for age in [10, 20, AGE] if scope == "spot" else [AGE] * dice.choice([1, 6]):
        own = length * (age / AGE) ** 0.3 * (1 if scope == "spot" else math.exp(dice.gauss(0, 0.2)))
        values = [round(0.03 + 2.4 * math.erfc(depth / own), 2) for depth in slices]
        text += f'{SET}quantity = "chloride"\nscope = "{scope}"\nage = {age}\n'
        text += f"depth = {slices}\nvalues = {values}\n"
    return text


def sign(dice: random.Random, age: int) -> str:
    quantity, values = dice.choice(
        [
            ("half_cell", [round(dice.gauss(dice.choice([-100, -400]), 60)) for _ in range(30)]),
            ("damaged_area", [dice.choice([0, 3, 40])]),
            ("resistivity", scattered(dice, dice.choice([5, 80]), 10)),
        ]
    )
    return f'{SET}quantity = "{quantity}"\nage = {age}\nvalues = {values}\n'


def remedy(kind: str, keys: str) -> Callable[[random.Random], str]:
    return lambda dice: either(dice, True) + f'[[component.remedy]]\nkind = "{kind}"\ncost = 1000\n{keys}\n'


def bending(dice: random.Random, keys: str = "") -> str:
    inputs = f"""steel_area = 2714
f_y = {{ dist = "lognormal", mean = 560, sd = 30 }}
f_c = {{ dist = "lognormal", mean = 38, sd = 4.75 }}
width = 1000
height = {{ dist = "normal", mean = 240, sd = 4 }}
d_1 = {{ dist = "normal", mean = 60, sd = 8 }}
k_a = 0.416
alpha_c = 0.85
alpha_r = 0.81
theta_r = {{ dist = "lognormal", mean = 1.2, sd = 0.18 }}
theta_e = {{ dist = "lognormal", mean = 1, sd = 0.07 }}
moment = {{ dist = "gumbel", mean = {dice.choice([30, 75, 110, 200])}, cov = 0.12 }}
"""
    return check("flexure", keys, inputs + ("bar_diameter = 20" if "corrosion_from" in keys else ""))


def corroding(dice: random.Random, is_in_service: bool | None = None) -> str:
    model, classes = dice.choice([("chloride", CHLORIDE), ("carbonation", CARBONATION)])
    keys = f'corrosion_from = "{model}"\ncorrosion = "{dice.choice(["uniform", "pitting"])}"\n'
    keys += dice.choice(["", "", 'accumulation = "independent-years"'])
    keys += "has_survived = true" if is_in_service and "accumulation" not in keys else ""
    return concrete(dice, dice.choice(classes), is_in_service) + check(model) + bending(dice, keys)


def anchor(dice: random.Random) -> str:
    inputs = f"""diameter = 16
embedment = {{ dist = "normal", mean = {dice.choice([50, 80, 160])}, sd = 3 }}
bond_strength = {{ dist = "lognormal", mean = 16, cov = 0.1 }}
load = {{ dist = "gumbel", mean = {dice.choice([10, 30, 50])}, cov = 0.12 }}"""
    return project(dice, False) + check("anchor", "", inputs)


def shear(dice: random.Random) -> str:
    inputs = f"""steel_area = 1500
f_c = {{ dist = "lognormal", mean = 38, cov = 0.15 }}
width = 1000
height = 250
d_1 = {{ dist = "normal", mean = 35, sd = 8 }}
theta_e = 1
shear_force = {{ dist = "gumbel", mean = {dice.choice([30, 70, 150])}, cov = 0.15 }}"""
    return project(dice, False) + check("shear", "", inputs)


def old_slab(dice: random.Random) -> str:
    condition = dice.choice(["0", "I", "III"])
    keys = f'use = "{dice.choice(["residential", "storage"])}"\ndegradation = "{condition}"\n'
    keys += f"steel_class = {dice.choice([1, 2])}\nconcrete_class = {dice.choice([1, 2, 3, 8])}\n"
    inputs = f"span = {dice.choice([4, 6])}\neffective_depth = 220\n"
    inputs += 'dead_load = { dist = "normal", mean = 7, cov = 0.1 }'
    return project(dice, True) + keys + check("ageing-slab", "", inputs)


def custom(dice: random.Random) -> str:
    period = dice.choice(["point", "annual"])
    keys = f'limit_state = "r * (1 - loss * t) - s"\nperiod = "{period}"\ntarget_beta = 3'
    inputs = f"""r = {{ dist = "lognormal", mean = {dice.choice([150, 250, 600])}, cov = 0.1 }}
loss = {{ dist = "lognormal", mean = 0.001, cov = 0.4 }}
s = {{ dist = "gumbel", mean = 100, cov = 0.15 }}"""
    return project(dice, False) + check("custom", keys, inputs)


def simplified(dice: random.Random) -> str:
    model, classes, resistance = dice.choice(
        [("carbonation-rate", CARBONATION, "XRC5"), ("chloride-rate", CHLORIDE, "XRDS2")]
    )
    return concrete(dice, dice.choice(classes)) + f'resistance_class = "{resistance}"\n' + check(model)


def cracked(dice: random.Random) -> str:
    inputs = f"""d_ref = {{ dist = "normal", mean = 110, cov = 0.2 }}
crack_width = {dice.choice([0, 0.1, 0.3])}
crack_spacing = 220
environment_factor = 3
rh = 90"""
    return (
        concrete(dice, dice.choice(CHLORIDE)) + 'stress = "tension"\n' + check("chloride-cracked", "", inputs)
    )


def mixture(dice: random.Random) -> str:
    model, classes, name, mean = dice.choice(
        [
            ("chloride", CHLORIDE, "d_rcm", 200),
            ("chloride", CHLORIDE, "c_s", 2),
            ("chloride", CHLORIDE, "c_crit", 0.5),
            ("carbonation", CARBONATION, "k_nac", 3),
        ]
    )
    share, other = dice.choice([0.02, 0.2, 0.5]), mean * dice.choice([0.5, 1.5, 3])
    parts = [
        f"{{ weight = {w}, mean = {m}, sd = {0.12 * m:.3g} }}" for w, m in [(1 - share, mean), (share, other)]
    ]
    inputs = f'{name} = {{ dist = "mixture", components = [{", ".join(parts)}] }}'
    return concrete(dice, dice.choice(classes)) + check(model, "", inputs)


KINDS: dict[str, Callable[[random.Random], str]] = {
    "carbonation": lambda dice: concrete(dice, dice.choice(CARBONATION)),
    "accelerated carbonation": lambda dice: (
        concrete(dice, dice.choice(CARBONATION))
        + check("carbonation-acc", "", 'r_acc = { dist = "normal", mean = 4000, cov = 0.4 }')
    ),
    "chloride": lambda dice: concrete(dice, dice.choice(CHLORIDE)),
    "chloride by Cornell": lambda dice: (
        concrete(dice, dice.choice(CHLORIDE)) + check("chloride", 'index = "cornell"')
    ),
    "correlated": lambda dice: (
        concrete(dice, dice.choice(CHLORIDE)) + check("chloride", 'correlations = [["cover", "d_rcm", -0.3]]')
    ),
    "mixture": mixture,
    "cracked": cracked,
    "simplified": simplified,
    "two attacks": lambda dice: concrete(dice, f"XC4/{dice.choice(CHLORIDE)}"),
    "propagation": lambda dice: either(dice) + "propagation = true\n",
    "cover survey": lambda dice: (
        either(dice, True)
        + f'{SET}quantity = "cover"\n'
        + f"values = {scattered(dice, dice.choice([15, 40, 70]), dice.choice([4, 200]))}\n"
    ),
    "depth survey": lambda dice: depths(dice, "survey"),
    "depth at a spot": lambda dice: depths(dice, "spot"),
    "profiles": lambda dice: contents(dice, "survey"),
    "contents at a spot": lambda dice: contents(dice, "spot"),
    "signs of corrosion": lambda dice: either(dice, True) + sign(dice, AGE),
    "coating": remedy("coating", "lasts = 15\ningress_factor = 0.2"),
    "added cover": remedy("added-cover", "thickness = 25"),
    "new cover": remedy("replace-cover", ""),
    "patches": remedy("patch-repair", ""),
    "cathodic protection": remedy("cathodic-protection", "lasts = 25"),
    "bending": lambda dice: project(dice, False) + bending(dice),
    "shear": shear,
    "anchor": anchor,
    "old slab": old_slab,
    "corroding bars": corroding,
    "corroding bars with signs": lambda dice: corroding(dice, True) + sign(dice, dice.choice([8, AGE])),
    "custom": custom,
}
