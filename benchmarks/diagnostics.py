"""Times peels, jitters and a bridge of `eag-2024` on two workers, each in a new process.

CPU time adds up the command and its workers, and says more than the clock on a busy machine.
"""

import argparse
import os
import sys

from assess import CASES, LITHODES, run

TARGETS = {
    ("retro", "--peels", "10"): 15,
    ("jitter", "--runs", "100"): 90,
    ("bridge", "eag-2025"): 30,
}
OTHERS = (
    ("profile", "male.natural_mortality.rate"),
    ("profile", "mmb"),
    ("profile", "ofl"),
    ("simulate", "--runs", "100"),
)


def children_seconds() -> float:
    times = os.times()
    return times.children_user + times.children_system


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--all", action="store_true", help="profiles and simulations too")
    commands = (*TARGETS, *(OTHERS if parser.parse_args().all else ()))
    print("| Command | Time | Target | CPU time | Largest process |\n|---|---|---|---|---|")
    all_met = True
    for command in commands:
        name, *options = command
        options = [str(CASES / one) if one.startswith("eag-") else one for one in options]
        before = children_seconds()
        cost = run([LITHODES, name, str(CASES / "eag-2024"), *options, "--workers", "2", "--json"])
        most = next((seconds for own, seconds in TARGETS.items() if own == command), None)
        is_met = most is None or cost.seconds <= most
        all_met &= is_met
        cells = (
            f"`{' '.join(command)}`",
            f"{cost.seconds:.1f} s",
            f"{most} s" if most else "",
            f"{children_seconds() - before:.1f} s",
            f"{cost.megabytes:.0f} MB",
        )
        print(f"| {' | '.join(cells)} |{'' if is_met else ' MISSED'}", flush=True)
    sys.exit(0 if all_met else "A target was missed.")


if __name__ == "__main__":
    main()
