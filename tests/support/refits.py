"""A stock that fits in a moment, with data simulated from a known truth."""

from functools import cache

import numpy as np

from lithodes.engine.model import Model
from lithodes.engine.simulation import Simulator
from lithodes.kinds import Prior
from lithodes.stocks.scenarios import overridden
from tests.support.stocks import small_draft

YEARS = range(2000, 2012)
Q = "indices.survey.catchability"
SURVEY = {"fleet": "survey", "season": "fishery"}
CHANGES = {
    "population": {"years": [2000, 2011]},
    "recruitment": {"deviations": {"years": [2000, 2010], "bounds": [-5, 5]}},
    "fleets": {
        "pot": {"fishing": {"log_mean_f": {"start": -0.9, "bounds": [-5, 2]}}},
        "survey": {"selectivity": "flat"},
    },
    "indices": {
        "survey": {
            **SURVEY,
            "measure": "biomass",
            "cv": 0.1,
            "catchability": {"start": 0.8, "bounds": [0.1, 5], "log": True},
        }
    },
    "compositions": {"survey": {**SURVEY, "taken": "at_start", "sample_size": 200}},
    "penalties": [{"type": "sum_of_squares", "on": "fleets.pot.f_deviations", "weight": 0.1}],
    "advice": {"rule": {"b_msy_years": [2000, 2011]}},
}


def index_rows(series, years):
    return [{"series": series, "year": year, "observed": 1000} for year in years]


def draft(changes=None, **tables):
    own = {
        "catch": [{"series": "landed", "year": year, "observed": 300} for year in YEARS],
        "indices": index_rows("survey", YEARS),
        "compositions": [
            {"series": "survey", "year": year, "90": 1, "105": 1, "120": 1} for year in YEARS
        ],
    }
    base = small_draft(CHANGES, **own | tables)
    return overridden(base, changes or {}, base.place)


def simulated(changes=None, **tables):
    model = Model(draft(changes, **tables).validated())
    return Simulator(model, model.space.start, np.random.default_rng(3)).stock()


quick_stock = cache(simulated)


def with_settings(stock, changes):
    """The same observations under other settings."""
    settings = draft(changes).validated().settings
    return type(stock)(settings, stock.tables, stock.place)


class TwoWells(Prior):
    """The slope is 20 (x + 1.2)(x - 0.2)(x - 1), so the minima are at -1.2 and 1."""

    name = "two_wells"

    def negative_log_density(self, value, bounds):
        return 20 * (value**4 / 4 - 0.62 * value**2 + 0.24 * value)


def two_minima(start):
    well = {"start": start, "bounds": [-3, 3], "prior": TwoWells()}
    return with_settings(quick_stock(), {"parameters": {"well": well}})
