"""Times `lithodes mcmc` on eag-2024 with its defaults: a new process, the fit included."""

import argparse
import json
import os
import subprocess
import sys
import time

from assess import CASES, LITHODES

MOST_SECONDS = 300
LEAST_ESS = 400
MOST_R_HAT = 1.01


def main() -> bool:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", default="0")
    options = ["--workers", "2", "--seed", parser.parse_args().seed, "--json"]
    began = time.perf_counter()
    finished = subprocess.run(
        [LITHODES, "mcmc", str(CASES / "eag-2024"), *options], stdout=subprocess.PIPE, check=True
    )
    seconds, used = time.perf_counter() - began, os.times()
    result = json.loads(finished.stdout)
    ofl = result["advice"]["ofl"]
    figures = {
        "Time": f"{seconds:.0f} s",
        "CPU time": f"{used.children_user + used.children_system:.0f} s",
        "Gradients": f"{sum(one['gradients'] for one in result['chains']):,}",
        "OFL: bulk and tail effective sizes": f"{ofl['ess_bulk']:,.0f} and {ofl['ess_tail']:,.0f}",
        "OFL: R-hat": f"{ofl['r_hat']:.4f}",
        "Largest R-hat": f"{result['max_r_hat']:.4f}",
        "Divergences": f"{result['divergences']} of {result['draws']:,}",
    }
    print("| eag-2024 | Measured |")
    print("|---|---|")
    for name, value in figures.items():
        print(f"| {name} | {value} |")
    is_enough = min(ofl["ess_bulk"], ofl["ess_tail"]) >= LEAST_ESS and ofl["r_hat"] < MOST_R_HAT
    return bool(is_enough and seconds <= MOST_SECONDS)


if __name__ == "__main__":
    sys.exit(0 if main() else 1)
