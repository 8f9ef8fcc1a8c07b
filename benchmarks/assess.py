"""Times `lithodes assess` against GMACS, and against the number of years.

Each run is a new process that fits from the control file's starts and gives standard errors and
advice. Without --gmacs, the comparison is with the times recorded beside each case.
With --against, it is also with another Lithodes, such as release 1. Compile both to bytecode first.
"""

import argparse
import json
import os
import shlex
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

CASES = Path(__file__).absolute().parents[2] / "shared" / "gmacs"
LITHODES = str(Path(sys.executable).with_name("lithodes"))
TWO_SEXES = ("bbrkc-2024", "bbrkc-2025", "snow-2024", "tanner-2024")
LEAST_SPEED_UP = {
    **dict.fromkeys(("eag-2023", "eag-2024", "wag-2024", "eag-2025", "wag-2025"), 50),
    "nsrkc-2024": 20,
    "eag-2026": 50,
    **dict.fromkeys(("smbkc-2024", "smbkc-2026"), 8),
    **dict.fromkeys(TWO_SEXES, 30),
}
MOST_MEGABYTES = dict.fromkeys(LEAST_SPEED_UP, 400) | dict.fromkeys(TWO_SEXES, 2000)
# Their paths end apart or may do so, and then the default is a whole search.
SEARCHED = ("wag-2024", *TWO_SEXES)
REPORTED = ("eag-2024", "nsrkc-2024", "smbkc-2024")
"""Unless cases are named, only these have their reports timed."""

ONE_DESCENT = ("--search", "none")

Command = tuple[str, ...]


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    cpu_seconds: float
    """With those of the workers that it waited for."""


class Work(NamedTuple):
    ours: Command
    """Options that the other Lithodes need not have."""
    both: Command
    most: float
    """Our wall time as a share of the other's."""


WORKS = {
    "descent": Work(ONE_DESCENT, (), 0.75),
    "default": Work((), (), 1.5),
    "report": Work(ONE_DESCENT, ("--report", "report.html"), 0.5),
}


def run(command: Sequence[str], folder: Path | None = None) -> Cost:
    began = time.perf_counter()
    quiet = subprocess.DEVNULL
    with subprocess.Popen(command, cwd=folder, stdin=quiet, stdout=quiet, stderr=quiet) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(command)} failed with status {status}")
    seconds = time.perf_counter() - began
    return Cost(seconds, usage.ru_maxrss / 1024, usage.ru_utime + usage.ru_stime)


def in_turns(commands: Sequence[Command], repeats: int) -> dict[Command, list[Cost]]:
    """They take turns, so a drift in the machine's speed falls on all alike."""
    costs: dict[Command, list[Cost]] = {command: [] for command in commands}
    for _ in range(repeats):
        for command, own in costs.items():
            with tempfile.TemporaryDirectory() as scratch:
                own.append(run(command, Path(scratch)))
    return costs


def usual(costs: Sequence[Cost]) -> Cost:
    return Cost(*map(statistics.median, zip(*costs, strict=True)))


def descent_cost(arguments: Command, repeats: int) -> Cost:
    return usual([run((LITHODES, *arguments, *ONE_DESCENT)) for _ in range(repeats)])


def assessing(case: str) -> Command:
    version = expected(CASES / case)["gmacs_version"]
    return ("assess", str(CASES / case), "--json", "--gmacs-version", version)


def expected(case: Path) -> Any:
    return json.loads((case / "expected.json").read_text())


def gmacs_seconds(case: Path, binary: Path | None) -> float:
    if binary is None:
        return float(expected(case)["gmacs_cpu_seconds"])
    with tempfile.TemporaryDirectory() as scratch:
        for path in case.iterdir():
            if path.suffix in (".dat", ".ctl", ".prj"):
                shutil.copyfile(path, Path(scratch, path.name))
        return run([str(binary.absolute()), "-nox"], Path(scratch)).seconds


def compare(descents: Mapping[str, Cost], binary: Path | None) -> bool:
    source = "this run" if binary else "recorded"
    print(f"| Case | GMACS, {source} | Lithodes | Speed-up | Peak memory |")
    print("|---|---|---|---|---|")
    all_met = True
    for name, ours in descents.items():
        theirs = gmacs_seconds(CASES / name, binary)
        speed_up = theirs / ours.seconds
        is_met = speed_up >= LEAST_SPEED_UP[name] and ours.megabytes < MOST_MEGABYTES[name]
        all_met &= is_met
        cells = f"`{name}` | {theirs:,.0f} s | {ours.seconds:.2f} s | {speed_up:.0f}"
        print(f"| {cells} | {ours.megabytes:.0f} MB |{'' if is_met else ' MISSED'}", flush=True)
    return all_met


def ratio(theirs: Sequence[Cost], ours: Sequence[Cost], most: float) -> tuple[str, bool]:
    """The median shares of the wall time and of the CPU time, and whether the first will do."""
    pairs = list(zip(theirs, ours, strict=True))
    wall = statistics.median(after.seconds / before.seconds for before, after in pairs)
    cpu = statistics.median(after.cpu_seconds / before.cpu_seconds for before, after in pairs)
    return f"{wall:.2f} ({cpu:.2f}){'' if wall <= most else ' MISSED'}", wall <= most


def compare_with(
    other: str, works: Mapping[str, Sequence[str]], repeats: int
) -> tuple[dict[str, Cost], bool]:
    """`works` are by case. It also gives what each descent cost, so that none is run again."""
    program, *options = shlex.split(other)
    theirs = (str(Path(shutil.which(program) or program).absolute()), *options)
    print(f"| Case | {' | '.join(f'`{kind}`' for kind in WORKS)} |\n|---|{'---|' * len(WORKS)}")
    print(f"| At most | {' | '.join(str(work.most) for work in WORKS.values())} |")
    descents, all_met = {}, True
    for name, kinds in works.items():
        asked = {kind: (*assessing(name), *WORKS[kind].both) for kind in kinds}
        pairs = {
            kind: ((*theirs, *own), (LITHODES, *own, *WORKS[kind].ours))
            for kind, own in asked.items()
        }
        costs = in_turns([command for pair in pairs.values() for command in pair], repeats)
        cells = dict.fromkeys(WORKS, "")
        for kind, (old, new) in pairs.items():
            cells[kind], is_met = ratio(costs[old], costs[new], WORKS[kind].most)
            all_met &= is_met
        if "descent" in pairs:
            descents[name] = usual(costs[pairs["descent"][1]])
        print(f"| `{name}` | {' | '.join(cells.values())} |", flush=True)
    print()
    return descents, all_met


def scale_with_years(repeats: int) -> None:
    """The bundled stock with an earlier start, which adds a recruitment for each year."""
    print("\n| Years | Lithodes | Per year | Peak memory |\n|---|---|---|---|")
    for years in (63, 126, 252):
        with tempfile.TemporaryDirectory() as scratch:
            settings = (
                f'format = 1\nbase = "aigkc-east"\npopulation.years = [{2023 - years}, 2022]\n'
            )
            Path(scratch, "stock.toml").write_text(settings)
            cost = descent_cost(("assess", scratch, "--json"), repeats)
        per_year = f"{1000 * cost.seconds / years:.0f} ms"
        print(f"| {years} | {cost.seconds:.2f} s | {per_year} | {cost.megabytes:.0f} MB |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", help="all, and the scaling with years, by default")
    parser.add_argument(
        "--gmacs", type=Path, help="a GMACS that reads these cases, to time as well"
    )
    parser.add_argument("--against", metavar="COMMAND", help="another Lithodes, to take turns with")
    parser.add_argument(
        "--work", action="append", choices=WORKS, help="with --against, only this; may be repeated"
    )
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    cases, repeats, all_met = options.cases or list(LEAST_SPEED_UP), options.repeats, True
    if options.against:
        left_out = {"default": SEARCHED, "report": {*cases} - {*(options.cases or REPORTED)}}
        works = {
            name: [kind for kind in options.work or WORKS if name not in left_out.get(kind, ())]
            for name in cases
        }
        descents, all_met = compare_with(options.against, works, repeats)
    else:
        descents = {name: descent_cost(assessing(name), repeats) for name in cases}
    if descents:
        all_met &= compare(descents, options.gmacs)
    if not options.cases:
        scale_with_years(repeats)
    sys.exit(0 if all_met else "A target was missed.")


if __name__ == "__main__":
    main()
