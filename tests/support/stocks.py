"""A stock small enough to work by hand, and ways to look inside any stock's model."""

import casadi as ca
import numpy as np

from lithodes.errors import Place
from lithodes.files.table import Record
from lithodes.fitting.compiled import Compiled
from lithodes.stocks.draft import Draft
from lithodes.stocks.scenarios import overridden

SETTINGS = {
    "type": "length_based",
    "title": "Three classes",
    "units": {"biomass": "t", "numbers": "thousands", "weight": "kg"},
    "population": {"years": [2000, 2002], "size_breaks": [90, 105, 120, 135]},
    "calendar": {
        "mmb_before": "spring",
        "molt_after": "spring",
        "recruit_after": "spring",
        "seasons": [
            {"name": "fishery", "share_of_m": 0.25},
            {"name": "spring", "share_of_m": 0.75},
        ],
    },
    "male": {
        "natural_mortality": {"rate": 0.2},
        "molt": {"type": "by_class", "values": [1.0, 0.8, 0.5]},
        "growth": {"type": "table", "rows": [[0.2, 0.7, 0.1], [0, 0.4, 0.6], [0, 0, 1]]},
        "recruit_sizes": {"type": "gamma", "mean": 95, "scale": 1, "classes": 1},
    },
    "recruitment": {"log_mean": {"start": float(np.log(500)), "bounds": [0, 12]}},
    "initial": {"type": "free", "log_numbers": {"male": np.log([1000, 600, 400]).tolist()}},
    "fleets": {
        "pot": {
            "selectivity": {"type": "by_class", "values": [0.25, 0.5, 1.0]},
            "retention": {"type": "by_class", "values": [0.0, 0.5, 1.0]},
            "handling_mortality": 0.2,
            "fishing": {"log_mean_f": float(np.log(0.4))},
        }
    },
    "catch": {
        "landed": {
            "fleet": "pot",
            "season": "fishery",
            "component": "retained",
            "measure": "biomass",
            "cv": 0.05,
        }
    },
    "advice": {
        "rule": {"type": "tier4", "b_msy_years": [2000, 2002]},
        "abc": {"type": "buffer", "buffer": 0.25},
        "directed_fleets": ["pot"],
    },
}
TABLES = {
    "sizes": [
        {"size": 90, "weight": 1.0, "mature": 0, "legal": 0},
        {"size": 105, "weight": 1.5, "mature": 1, "legal": 0},
        {"size": 120, "weight": 2.0, "mature": 1, "legal": 1},
    ],
    "catch": [{"series": "landed", "year": year, "observed": 300} for year in (2000, 2001, 2002)],
}


def small_draft(changes=None, **tables):
    """The small stock with some settings changed, as a scenario would, and some tables replaced."""
    records = {
        name: [Record(row, Place(f"{name}.csv", line)) for line, row in enumerate(rows, start=2)]
        for name, rows in (TABLES | tables).items()
    }
    place = Place("stock.toml")
    return overridden(Draft(SETTINGS, place, records), changes or {}, place)


def small_stock(changes=None, **tables):
    return small_draft(changes, **tables).validated()


def evaluate(model, expression, x=None):
    """An expression of a model's graph, at its starting values unless others are given."""
    compiled = Compiled([model.tape.symbols], ca.SX(expression))
    return compiled(model.space.start if x is None else x)


def in_parts(east, west, combine="summed", **settings):
    """Two drafts as one stock."""
    whole = {"type": "combined", "title": "Both", "units": {"biomass": "t"}, "combine": combine}
    whole |= {"parts": {"east": "east", "west": "west"}, **settings}
    return Draft(whole, Place("stock.toml"), parts={"east": east, "west": west}).validated()
