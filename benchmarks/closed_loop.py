"""Times `lithodes closed-loop` for an Aleutian stock: a new process, with its two workers."""

import argparse
import csv
import sys
import tempfile
from pathlib import Path

from assess import LITHODES, run

MOST_SECONDS = 300
REPLICATES, YEARS = 50, 10


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("stocks", nargs="*", default=["aigkc-east", "aigkc-west"])
    parser.add_argument("--replicates", type=int, default=REPLICATES)
    asked, all_met = parser.parse_args(), True
    sizes = ["--replicates", str(asked.replicates), "--years", str(YEARS), "--workers", "2"]
    print("| Stock | Refits | Failed | Time | CPU time a refit | Largest process |")
    print("|---|---|---|---|---|---|")
    for stock in asked.stocks:
        with tempfile.TemporaryDirectory() as folder:
            cost = run([LITHODES, "closed-loop", stock, *sizes, "--tables", folder])
            text = Path(folder, "strategies.csv").read_text(encoding="utf-8-sig")
        (row,) = csv.DictReader(text.splitlines())
        each = cost.cpu_seconds / int(row["refits"])
        print(
            f"| `{stock}` | {row['refits']} | {row['failed_refits']} | {cost.seconds:.0f} s | "
            f"{each:.2f} s | {cost.megabytes:.0f} MB |"
        )
        all_met &= cost.seconds <= MOST_SECONDS
    return all_met


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
