"""Every calculation's tables and columns. `make baseline` adds the new ones to tables.txt."""

import tempfile
from dataclasses import replace
from functools import cache
from pathlib import Path

import pandas as pd
from tests.support import two_sexes
from tests.support.cpue import pots
from tests.support.spatial import COLUMNS, simulated
from tests.support.stocks import small_draft, small_stock

import lithodes
from lithodes.results.stacking import stacked
from lithodes.stocks.stock_folder import write_folder

SNAPSHOT = Path(__file__).with_name("tables.txt")
SMALL = Path(__file__).parents[2] / "examples/small-stock"

_MANAGED = {"management": {"strategy": {"type": "st_matthew", "reference_years": [2000, 2002]}}}
_TRAWL = {"fleet": "pot", "season": "fishery", "measure": "biomass", "catchability": 1, "cv": 0.2}
_WITH_FALLBACK = _MANAGED | {
    "indices": {"trawl": _TRAWL},
    "fallback": {"type": "survey_smoother", "index": "trawl"},
}
_SURVEYS = [{"series": "trawl", "year": 2000 + at, "observed": 1300 + 90 * at} for at in range(3)]
_OBSERVER = {"year": [2020], "pot_lifts": 10, "sublegal": 40, "legal_discarded": 10}
_TICKETS = {"year": [2020], "pot_lifts": 1000, "retained": 16_000, "retained_lb": 64_000}
_SAMPLES = {"year": 2012, "vessel": "a", "date": "2012-09-01", "size": [104, 112], "count": 3}
_LIFTS = {"count": "crab", "effort": "pots"}
_CURVES = 's(soak, k = 4), s(vessel, bs = "re")'
_FUTURE = {"years": 2, "paths": 4}
_FEW = {"workers": 1}


def _two_parts(folder):
    write_folder(small_draft({"title": "East"} | _MANAGED), folder / "east")
    write_folder(small_draft(_WITH_FALLBACK, indices=_SURVEYS), folder / "west")
    (folder / "stock.toml").write_text(
        'format = 1\ntype = "combined"\ntitle = "Both"\nunits.biomass = "t"\n'
        'parts = { east = "./east", west = "./west" }\n'
    )
    return lithodes.read_stock(folder)


def _season(folder):
    (so_far := folder / "so-far").mkdir()
    (so_far / "season.toml").write_text("format = 1\nyear = 2003\ntac_lb = 600_000\n")
    (so_far / "landings.csv").write_text(
        "date,pot_lifts,retained,retained_lb\n2003-10-20,90,900,3600\n"
    )
    return lithodes.unfinished_season(folder / "east", so_far)


def examples(folder):
    """By command, what gives results that between them have every table."""
    stock, both, lifts = lithodes.read_stock(SMALL), _two_parts(folder), pd.DataFrame(pots(300))
    with_fallback = small_stock(_WITH_FALLBACK, indices=_SURVEYS)
    observer = pd.DataFrame(_OBSERVER).assign(legal_retained=100, discarded_lb=75, retained_lb=400)
    survey = pd.DataFrame({"year": [2001, 2003, 2007], "biomass_t": [120, 310, 90], "cv": 0.2})
    placed = simulated(200, 2, seed=1)
    return {
        "assess": lambda: map(
            lithodes.assess,
            (stock, with_fallback, both, two_sexes.draft().validated(), "pigkc-tier5", "pibkc"),
        ),
        "check": lambda: [lithodes.check(stock)],
        "tac": lambda: [lithodes.tac(both)],
        "season": lambda: [_season(folder)],
        "project": lambda: [lithodes.project(both, draws=0, **_FUTURE)],
        "closed-loop": lambda: [lithodes.closed_loop(both, replicates=2, years=2, **_FEW)],
        "residuals": lambda: [lithodes.residuals(stock)],
        "reweight": lambda: [lithodes.reweight(stock, max_rounds=1)],
        "compare": lambda: [lithodes.compare(small_stock(), with_fallback)],
        "bridge": lambda: [lithodes.bridge(small_stock(), with_fallback, **_FEW)],
        "retro": lambda: [lithodes.retro(stock, peels=1, **_FEW)],
        "jitter": lambda: [lithodes.jitter(stock, runs=1, **_FEW)],
        "profile": lambda: [lithodes.profile(stock, over="recruitment.log_mean", points=3, **_FEW)],
        "simulate": lambda: [lithodes.simulate(stock, runs=2, **_FEW)],
        "mcmc": lambda: [
            lithodes.mcmc(stock, chains=2, draws=40, warmup=40, f=0, **_FUTURE, **_FEW)
        ],
        "review": lambda: [
            lithodes.review(stock, peels=1, jitters=1, points=3, simulations=2, **_FEW)
        ],
        "smooth": lambda: [lithodes.smooth(survey)],
        "cpue": lambda: [
            lithodes.standardize(lifts, terms="vessel", **_LIFTS),
            lithodes.standardize(lifts, family="delta_gamma", force=_CURVES, **_LIFTS),
        ],
        "spatial-index": lambda: [
            lithodes.spatial_index(
                placed["simulated_pots"], placed["grid"], mesh_size=20, **COLUMNS
            )
        ],
        "clean-cpue": lambda: [lithodes.clean_cpue(lifts[["year"]])],
        "soak-curve": lambda: [
            lithodes.standardize_soak(lifts, soak="soak", standard_days=3, **_LIFTS)
        ],
        "leslie": lambda: [lithodes.estimate_depletion(lifts, time="month", **_LIFTS)],
        "discards": lambda: [
            lithodes.estimate_discards(
                observer, pd.DataFrame(_TICKETS), methods=["LNR"], approaches=[]
            )
        ],
        "catch-at-size": lambda: [
            lithodes.estimate_catch_at_size(
                pd.DataFrame(_SAMPLES), size_breaks=[100, 110, 120], weighting="pooled"
            )
        ],
    }


def _together(results):
    """Each table once, with the rows and columns that any of the results gives it."""
    alike = {}
    for table in (table for result in results for table in result.every_table()):
        alike.setdefault(table.name, []).append(table)
    return [
        replace(stacked(each), columns={k: o for one in each[::-1] for k, o in one.columns.items()})
        for each in alike.values()
    ]


@cache
def example_tables():
    """By command. The reference of tables is made from these too."""
    with tempfile.TemporaryDirectory() as scratch:
        return {name: _together(results()) for name, results in examples(Path(scratch)).items()}


def columns_now():
    """By "command table", as the file names them."""
    return {
        f"{command} {table.name}": list(table.columns)
        for command, tables in example_tables().items()
        for table in tables
    }


def promised(file=SNAPSHOT):
    lines = (line.partition(": ") for line in file.read_text().splitlines())
    return {name: columns.split(", ") for name, _, columns in lines}


def gone(before, now):
    return [
        (name, column)
        for name, columns in before.items()
        for column in columns
        if column not in now.get(name, ())
    ]


def add(found, file=SNAPSHOT):
    tables = promised(file)
    for name, columns in found.items():
        tables[name] = list(dict.fromkeys([*tables.get(name, ()), *columns]))
    file.write_text("".join(f"{name}: {', '.join(tables[name])}\n" for name in sorted(tables)))


if __name__ == "__main__":
    add(columns_now())
