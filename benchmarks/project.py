"""Times `lithodes project` for 10,000 paths of 30 years: a new process, the fit included."""

import statistics
import sys

from assess import LITHODES, run

MOST_SECONDS = 10
POLICIES = (("--f", "0.4"), ("--catch", "1500"), ("--policy", "ofl"), ("--policy", "strategy"))


def main() -> bool:
    command = [LITHODES, "project", "aigkc-east", "--paths", "10000", "--years", "30", "--json"]
    print("| Policy | Time | Peak memory |")
    print("|---|---|---|")
    all_met = True
    for policy in POLICIES:
        costs = [run([*command, *policy]) for _ in range(3)]
        seconds = statistics.median(one.seconds for one in costs)
        megabytes = max(one.megabytes for one in costs)
        print(f"| `{' '.join(policy)}` | {seconds:.1f} s | {megabytes:.0f} MB |")
        all_met &= seconds <= MOST_SECONDS
    return all_met


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
