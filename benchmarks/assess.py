"""Times `lithodes assess` against GMACS, and against the number of years.

Each run is a new process that fits from the control file's starts and gives standard errors and
advice. Without --gmacs, the comparison is with the times recorded beside each case.
With --against, it is with another Lithodes, such as release 1. Compile both to bytecode first.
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
from collections.abc import Sequence
from itertools import product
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

ONE_DESCENT = ("--search", "none")


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    cpu_seconds: float = 0.0
    """With those of the workers that it waited for."""


class Work(NamedTuple):
    ours: tuple[str, ...]
    """Options that the other Lithodes need not have."""
    both: tuple[str, ...]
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


def lithodes_cost(stock: Path, repeats: int, *options: str) -> Cost:
    command = [LITHODES, "assess", str(stock), "--json", *ONE_DESCENT, *options]
    costs = [run(command) for _ in range(repeats)]
    return Cost(
        statistics.median(one.seconds for one in costs), max(one.megabytes for one in costs)
    )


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


def compare(cases: Sequence[str], binary: Path | None, repeats: int) -> bool:
    source = "this run" if binary else "recorded"
    print(f"| Case | GMACS, {source} | Lithodes | Speed-up | Peak memory |")
    print("|---|---|---|---|---|")
    all_met = True
    for name in cases:
        theirs = gmacs_seconds(CASES / name, binary)
        version = expected(CASES / name)["gmacs_version"]
        ours = lithodes_cost(CASES / name, repeats, "--gmacs-version", version)
        speed_up = theirs / ours.seconds
        is_met = speed_up >= LEAST_SPEED_UP[name] and ours.megabytes < MOST_MEGABYTES[name]
        all_met &= is_met
        cells = f"`{name}` | {theirs:.0f} s | {ours.seconds:.2f} s | {speed_up:.0f}"
        print(f"| {cells} | {ours.megabytes:.0f} MB |{'' if is_met else ' MISSED'}", flush=True)
    return all_met


def alternate(commands: Sequence[Sequence[str]], repeats: int) -> list[list[Cost]]:
    """Each command's costs. They take turns, so a drift in the machine's speed falls on both."""
    costs: list[list[Cost]] = [[] for _ in commands]
    for _ in range(repeats):
        for command, own in zip(commands, costs, strict=True):
            with tempfile.TemporaryDirectory() as scratch:
                own.append(run(command, Path(scratch)))
    return costs


def compare_with(other: str, cases: Sequence[str], works: Sequence[str], repeats: int) -> bool:
    program, *options = shlex.split(other)
    theirs = [str(Path(shutil.which(program) or program).absolute()), *options]
    print("| Work | Case | Other | This | Wall ratio | At most | CPU ratio |")
    print("|---|---|---|---|---|---|---|")
    all_met = True
    for kind, name in product(works, cases):
        if kind == "default" and name in TWO_SEXES:
            continue
        work, version = WORKS[kind], expected(CASES / name)["gmacs_version"]
        asked = ["assess", str(CASES / name), "--json", "--gmacs-version", version, *work.both]
        old, new = alternate([[*theirs, *asked], [LITHODES, *asked, *work.ours]], repeats)
        pairs = list(zip(old, new, strict=True))
        wall = statistics.median(after.seconds / before.seconds for before, after in pairs)
        cpu = statistics.median(after.cpu_seconds / before.cpu_seconds for before, after in pairs)
        times = (f"{statistics.median(one.seconds for one in own):.2f} s" for own in (old, new))
        cells = f"{kind} | `{name}` | {' | '.join(times)} | {wall:.2f} | {work.most} | {cpu:.2f}"
        print(f"| {cells} |{'' if wall <= work.most else ' MISSED'}", flush=True)
        all_met &= wall <= work.most
    return all_met


def scale_with_years(repeats: int) -> None:
    """The bundled stock with an earlier start, which adds a recruitment for each year."""
    print("\n| Years | Lithodes | Per year | Peak memory |\n|---|---|---|---|")
    for years in (63, 126, 252):
        with tempfile.TemporaryDirectory() as scratch:
            settings = (
                f'format = 1\nbase = "aigkc-east"\npopulation.years = [{2023 - years}, 2022]\n'
            )
            Path(scratch, "stock.toml").write_text(settings)
            cost = lithodes_cost(Path(scratch), repeats)
        per_year = f"{1000 * cost.seconds / years:.0f} ms"
        print(f"| {years} | {cost.seconds:.2f} s | {per_year} | {cost.megabytes:.0f} MB |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", default=list(LEAST_SPEED_UP))
    parser.add_argument(
        "--gmacs", type=Path, help="a GMACS that reads these cases, to time as well"
    )
    parser.add_argument("--against", metavar="COMMAND", help="another Lithodes, to take turns with")
    parser.add_argument(
        "--work", action="append", choices=WORKS, help="with --against, only this; may be repeated"
    )
    parser.add_argument("--repeats", type=int, default=5)
    options = parser.parse_args()
    if options.against:
        works = options.work or list(WORKS)
        all_met = compare_with(options.against, options.cases, works, options.repeats)
    else:
        all_met = compare(options.cases, options.gmacs, options.repeats)
        scale_with_years(options.repeats)
    sys.exit(0 if all_met else "A target was missed.")


if __name__ == "__main__":
    main()
