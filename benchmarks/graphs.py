"""Times four ways to record the engine's year step, on a stock of Tanner crab's size.

Each gives the gradient of the final numbers by each year's F and recruitment, and by M and
selectivity. The likelihood is left out: it does not repeat from year to year.
"""

import os
import shutil
import tempfile
import time
from collections.abc import Callable
from contextlib import chdir

import casadi as ca
import numpy as np

from lithodes.engine.year import Conditions, Effort, Gear, Molt, step_year
from lithodes.maths import Value
from lithodes.stocks.length_based.groups import Group
from lithodes.stocks.length_based.population import Calendar
from lithodes.stocks.length_based.vocabulary import Sex

CLASSES, YEARS, FLEETS, CALLS = 32, 41, 6, 200
SEXES: tuple[Sex, ...] = ("male", "female")
GROUPS = (
    *(Group(sex, "immature") for sex in SEXES),
    *(Group(sex, "mature") for sex in SEXES),
)
GROWTH = ca.sparsify(ca.DM(np.tril(np.ones((CLASSES, CLASSES))) / np.arange(CLASSES, 0, -1)))
SEASONS = [{"name": name} for name in ("before", "fishery", "after")]
EVENTS = dict.fromkeys(("molt_after", "recruit_after", "mmb_before"), "after")
CALENDAR = Calendar.model_validate({"seasons": SEASONS, **EVENTS})
SHARED, YEARLY = 1 + FLEETS * CLASSES, 1 + FLEETS


def year_later(numbers: Value, yearly: Value, shared: Value) -> Value:
    fishing = {}
    for fleet in range(FLEETS):
        selectivity = shared[1 + fleet * CLASSES : 1 + (fleet + 1) * CLASSES]
        gear = Gear(selectivity, 0.0, selectivity)
        fishing[str(fleet)] = Effort(
            dict.fromkeys(SEXES, yearly[1 + fleet]), dict.fromkeys(SEXES, gear)
        )
    conditions = Conditions(
        natural_mortality=dict.fromkeys(GROUPS, shared[0]),
        season_shares=(0.62, 0.01, 0.37),
        fishing=({}, fishing, {}),
        molts=dict.fromkeys(SEXES, Molt(1.0, GROWTH, np.linspace(0, 1, CLASSES), terminal=True)),
        recruits=dict.fromkeys(SEXES, yearly[0] * ca.DM(np.eye(CLASSES)[0])),
    )
    by_group = dict(zip(GROUPS, ca.vertsplit(numbers, CLASSES), strict=True))
    survivors = step_year(by_group, conditions, CALENDAR).survivors
    return ca.vertcat(*(survivors[group] for group in GROUPS))


def gradient(kind: Value, all_years: Callable[[Value, Value, Value], Value]) -> ca.Function:
    x = kind.sym("x", SHARED + YEARLY * YEARS)
    start = kind(ca.DM.ones(len(GROUPS) * CLASSES))
    final = all_years(start, ca.reshape(x[SHARED:], YEARLY, YEARS), x[:SHARED])
    return ca.Function("gradient", [x], [ca.gradient(ca.sum(final), x)])


def unrolled(numbers: Value, yearly: Value, shared: Value) -> Value:
    for year in range(YEARS):
        numbers = year_later(numbers, yearly[:, year], shared)
    return numbers


def mapped(options: dict[str, object]) -> ca.Function:
    inputs = [ca.SX.sym("input", size) for size in (len(GROUPS) * CLASSES, YEARLY, SHARED)]
    step = ca.Function("step", inputs, [year_later(*inputs)], options).mapaccum(YEARS)
    return gradient(ca.MX, lambda *given: step(*given)[:, -1])


def main() -> None:
    ways: dict[str, Callable[[], ca.Function]] = {
        "One scalar graph": lambda: gradient(ca.SX, unrolled),
        "Matrix expressions": lambda: gradient(ca.MX, unrolled),
        "One mapped year step": lambda: mapped({}),
    }
    if shutil.which("gcc"):
        jit = {"jit": True, "compiler": "shell", "jit_options": {"flags": ["-O1"]}}
        ways["That step, compiled"] = lambda: mapped(jit)
    # The plugins' formulas then pass matrix symbols through NumPy's functions.
    ca.GlobalOptions.setNumpyMode(-1)
    print("| Way | To record | One gradient |\n|---|---|---|")
    x, first = np.full(SHARED + YEARLY * YEARS, 0.1), None
    with tempfile.TemporaryDirectory() as scratch, chdir(scratch):
        for name, record in ways.items():
            began = sum(os.times()[:4])
            function = record()
            recording = sum(os.times()[:4]) - began
            buffer, run = function.buffer()
            result = np.zeros(len(x))
            buffer.set_arg(0, x.data)
            buffer.set_res(0, result.data)
            began = time.process_time()
            for _ in range(CALLS):
                run()
            each = (time.process_time() - began) / CALLS
            first = result if first is None else first
            np.testing.assert_allclose(result, first, rtol=1e-9)
            print(f"| {name} | {recording:.2f} s | {1000 * each:.2f} ms |", flush=True)
            # Its compiled files must go before their folder does.
            del function, buffer, run


if __name__ == "__main__":
    main()
