"""Times `lithodes cpue` against R, and against the number of pots.

Each run is a new process that reads the table, selects terms and gives the index with its
diagnostics. Times are CPU seconds, on one thread. R's are for fitting alone: mgcv is run here, and
the times of its GLMs are those recorded beside each case.
"""

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np

CASES = Path(__file__).parents[2] / "shared" / "reference" / "cpue"
LITHODES = str(Path(sys.executable).with_name("lithodes"))
COLUMNS = {
    "sim-pot-lifts": [
        "--count=legal_males",
        f"--map={CASES / 'sim-pot-lifts' / 'gear_codes.csv'}",
    ],
    "real-sablefish-longline": ["--count=sablefish", "--effort=hooks"],
}
LEAST_SPEED_UP = 5
POTS = (30_000, 100_000, 300_000)
VESSELS = 200
MOST_GROWTH = 1.25
"""The cost of a pot in the largest table, over that in the smallest."""
GAM = 'gear + s(soak) + s(depth) + s(x, y, k = 30) + s(vessel, bs = "re")'
GAM_POTS, GAM_MEGABYTES = 100_000, 500
MGCV = {
    "gam(nb)": ("negbin", 'gam(model, nb(), pots, method = "REML")', 15),
    "gam(tw)": ("tweedie", 'gam(model, tw(), pots, method = "REML")', 15),
    "bam(nb, discrete)": ("negbin", "bam(model, nb(), pots, discrete = TRUE)", 1),
}
"""Our family, R's call, and the least speed-up."""
IN_R = """
suppressMessages(library(mgcv))
pots <- read.csv(commandArgs(TRUE)[1])
for (name in c("year", "gear", "vessel")) pots[[name]] <- factor(pots[[name]])
model <- crab ~ year + {terms}
seconds <- sum(system.time(fit <- {call})[1:2])
years <- c(0, coef(fit)[2:nlevels(pots$year)])
cat(seconds, years - mean(years))
"""
FACTORS = "month, vessel, block, gear"
IN_STATSMODELS = f"""
import sys, pandas, statsmodels.api as sm
pots = pandas.read_csv(sys.argv[1])
factors = pots["year, {FACTORS}".split(", ")].astype(str)
x = sm.add_constant(pandas.get_dummies(factors, drop_first=True).to_numpy(float))
caught = pots.crab.to_numpy() > 0
sm.GLM(1.0 * caught, x, sm.families.Binomial()).fit()
sm.GLM(pots.crab[caught], x[caught], sm.families.Gamma(sm.families.links.Log())).fit()
"""


class Cost(NamedTuple):
    seconds: float
    megabytes: float


def run(command: Sequence[str]) -> Cost:
    with subprocess.Popen(command, stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        raise SystemExit(f"{' '.join(command)} failed with status {status}")
    return Cost(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024)


def cost(options: Sequence[str], repeats: int) -> Cost:
    command = [LITHODES, "cpue", *options, "--json"]
    seconds, megabytes = zip(*(run(command) for _ in range(repeats)), strict=True)
    return Cost(statistics.median(seconds), max(megabytes))


def compare_with_r(repeats: int, _: Path) -> bool:
    if not CASES.is_dir():
        print(f"There is no {CASES}, so no GLM is compared with R.")
        return True
    print("| Case | R, recorded | Lithodes | Speed-up | Peak memory |\n|---|---|---|---|---|")
    all_met = True
    for name, columns in COLUMNS.items():
        for model in ("negbin", "year_block"):
            expected = json.loads((CASES / name / f"{model}.json").read_text())
            options = [str(CASES / name / "data.csv"), *columns]
            options += ["--terms", ", ".join(expected["candidates"])]
            if model == "year_block":
                options += ["--blocks", str(CASES / name / "blocks.csv")]
            theirs, ours = expected["r_cpu_seconds"]["total"], cost(options, repeats)
            is_met = theirs / ours.seconds >= LEAST_SPEED_UP
            all_met &= is_met
            cells = f"`{name}`, {model} | {theirs} s | {ours.seconds:.2f} s"
            cells += f" | {theirs / ours.seconds:.0f} | {ours.megabytes:.0f} MB"
            print(f"| {cells} |{'' if is_met else ' MISSED'}", flush=True)
    return all_met


def simulate(path: Path, pots: int) -> None:
    """Pots of 28 seasons. Each vessel has a usual captain, and all but depth matters."""
    random = np.random.default_rng(2023)
    levels = {"year": 28, "month": 9, "vessel": VESSELS, "captain": 250, "block": 10, "gear": 5}
    effects = {name: random.normal(0, 0.25, size) for name, size in levels.items()}
    codes = {name: random.integers(size, size=pots) for name, size in levels.items()}
    codes["captain"] = np.where(random.random(pots) < 0.6, codes["vessel"], codes["captain"])
    soak, depth = random.gamma(4, 3.5, pots), random.normal(200, 50, pots)
    mu = 25 * -np.expm1(-soak / 8) * np.exp(sum(effects[name][codes[name]] for name in levels))
    codes["year"] += 1995
    rows = np.column_stack(
        [*codes.values(), soak, depth, random.negative_binomial(2, 2 / (2 + mu))]
    )
    header = ",".join([*codes, "soak", "depth", "crab"])
    np.savetxt(path, rows, "%d,%d,V%d,C%d,%d,%d,%.1f,%d,%d", header=header, comments="")


def simulate_grounds(path: Path, pots: int) -> None:
    """Pots of 20 seasons, 12 vessels and 4 gears. The soak, the fleet and the grounds all drift."""
    random = np.random.default_rng(2025)
    year, gear = random.integers(20, size=pots), random.integers(4, size=pots)
    vessel = (random.integers(6, size=pots) + year // 3) % 12
    soak, depth = random.gamma(5, 2 + year / 15), random.normal(200, 50, pots)
    x, y = random.uniform(0, 300, pots) + 2 * year, random.normal(0, 30, pots)
    log_mu = random.normal(2.5, 0.3, 20)[year] + random.normal(0, 0.25, 12)[vessel] + 0.05 * gear
    log_mu += 0.4 * np.sin(x / 50) * np.cos(y / 40) - (depth / 200 - 1) ** 2
    crab = random.negative_binomial(1.4, 1.4 / (1.4 - np.expm1(-soak / 8) * np.exp(log_mu)))
    rows = np.column_stack([2005 + year, vessel, gear, soak, depth, x, y, crab])
    header = "year,vessel,gear,soak,depth,x,y,crab"
    np.savetxt(path, rows, "%d,V%d,%d,%.1f,%d,%.1f,%.1f,%d", header=header, comments="")


def compare_with_mgcv(repeats: int, path: Path) -> bool:
    if not shutil.which("Rscript"):
        print("There is no Rscript, so nothing is compared with mgcv.")
        return True
    print(f"| {GAM_POTS:,} pots | mgcv | Lithodes | Speed-up | Peak memory | Log index apart |")
    print("|---|---|---|---|---|---|")
    simulate_grounds(path, GAM_POTS)
    all_met = True
    for name, (family, call, least) in MGCV.items():
        options = [str(path), "--count", "crab", "--family", family, "--force", GAM]
        script = IN_R.format(terms=GAM, call=call)
        theirs, *logs = map(float, subprocess.check_output(["Rscript", "-e", script, path]).split())
        index = json.loads(subprocess.check_output([LITHODES, "cpue", *options, "--json"]))["index"]
        apart, ours = (
            max(abs(np.log([one["value"] for one in index]) - logs)),
            cost(options, repeats),
        )
        is_met = theirs / ours.seconds >= least and ours.megabytes < GAM_MEGABYTES and apart < 0.005
        all_met &= is_met
        cells = f"`{name}` | {theirs:.1f} s | {ours.seconds:.1f} s | {theirs / ours.seconds:.1f}"
        cells += f" | {ours.megabytes:.0f} MB | {apart:.4f}"
        print(f"| {cells} |{'' if is_met else ' MISSED'}", flush=True)
    return all_met


def compare_with_statsmodels(repeats: int, path: Path) -> bool:
    simulate(path, POTS[0])
    ours = cost([str(path), "--count=crab", "--family=delta_gamma", "--force", FACTORS], repeats)
    theirs = run([sys.executable, "-c", IN_STATSMODELS, str(path)])
    print(f"| One delta-gamma model of {POTS[0]:,} pots | Time | Peak memory |\n|---|---|---|")
    for name, one in (("statsmodels", theirs), ("Lithodes", ours)):
        print(f"| {name} | {one.seconds:.1f} s | {one.megabytes:,.0f} MB |", flush=True)
    return ours.seconds < theirs.seconds


def scale_with_pots(repeats: int, path: Path) -> bool:
    terms = "ns(soak, 4), month, vessel, captain, block, gear, ns(depth, 4)"
    models = {
        f"Choosing among 7 terms, {VESSELS} vessels": (simulate, ["--terms", terms]),
        "One Tweedie GAM": (simulate_grounds, ["--family", "tweedie", "--force", GAM]),
    }
    print("| Model | Simulated pots | Lithodes | Per 1,000 pots | Peak memory |")
    print("|---|---|---|---|---|")
    is_linear = True
    for name, (write, options) in models.items():
        per_pot = []
        for pots in POTS:
            write(path, pots)
            ours = cost([str(path), "--count", "crab", *options], repeats)
            per_pot.append(np.array(ours) / pots)
            cells = f"{ours.seconds:.1f} s | {1e6 * ours.seconds / pots:.0f} ms"
            print(f"| {name} | {pots:,} | {cells} | {ours.megabytes:.0f} MB |", flush=True)
        is_linear &= bool(np.all(per_pot[-1] <= MOST_GROWTH * per_pot[0]))
    return is_linear


def main() -> None:
    parts = {
        "glm": compare_with_r,
        "gam": compare_with_mgcv,
        "delta": compare_with_statsmodels,
        "rows": scale_with_pots,
    }
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--only", choices=parts, nargs="+", default=parts)
    asked, all_met = parser.parse_args(), True
    os.environ.update(OPENBLAS_NUM_THREADS="1", OMP_NUM_THREADS="1")
    with tempfile.TemporaryDirectory() as scratch:
        for name in asked.only:
            all_met &= parts[name](asked.repeats, Path(scratch, "pots.csv"))
            print()
    sys.exit(0 if all_met else "A target was missed.")


if __name__ == "__main__":
    main()
