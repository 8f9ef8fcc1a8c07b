"""A two-sex stock with many samples, and data drawn about its truth with NumPy alone."""

from functools import cache

import numpy as np

from lithodes.assessment.fits.predictions import fits_to_data
from lithodes.assessment.length_based import fit_length_based
from lithodes.stocks.scenarios import overridden
from tests.support.stocks import SETTINGS, TABLES, small_draft

YEARS = range(2000, 2030)
SEXES = ("male", "female")
SIZES = ("90", "105", "120")
_SURVEY = {"fleet": "trawl", "season": "fishery"}
_SETTINGS = {
    "population": {"years": [YEARS[0], YEARS[-1]]},
    "female": SETTINGS["male"] | {"natural_mortality": {"rate": 0.5}},
    "recruitment": {"deviations": {"fixed": True}},
    "initial": {"log_numbers": {"female": np.log([900, 300, 100]).tolist()}},
    "fleets": {
        "pot": {"fishing": {"deviations": {"fixed": True}}},
        "trawl": {"selectivity": {"type": "by_class", "values": [0.5, 0.8, 1.0]}},
    },
    "indices": {
        "survey": _SURVEY
        | {"measure": "biomass", "cv": 0.2, "catchability": 0.5, "extra_cv": 0.3, "precision": 2}
    },
    "compositions": {"survey": _SURVEY | {"taken": "at_start"}},
}
_SIZES = [row | {"sex": sex} for sex in SEXES for row in TABLES["sizes"]]


def _rows(shares, sample_size):
    """`shares` is by year, sample, sex and size."""
    return [
        {"series": "survey", "year": year, "sample": sample + 1, "sex": sex}
        | {"sample_size": sample_size / 2, **dict(zip(SIZES, by_size.tolist(), strict=True))}
        for year, samples in zip(YEARS, shares, strict=True)
        for sample, by_sex in enumerate(samples)
        for sex, by_size in zip(SEXES, by_sex, strict=True)
    ]


def _series(name, values):
    return [{"series": name, "year": y, "observed": v} for y, v in zip(YEARS, values, strict=True)]


def _tag(year, size, count):
    release = {"fleet": "trawl", "year": year, "sex": "male", "release_size": 90}
    return release | {"years_at_liberty": 1, "recapture_size": float(size), "count": int(count)}


def _draft(changes, **tables):
    draft = small_draft(_SETTINGS, sizes=_SIZES, **tables)
    return overridden(draft, changes or {}, draft.place)


@cache
def truth():
    ones = [1.0] * len(YEARS)
    draft = _draft(
        None,
        catch=_series("landed", ones),
        indices=_series("survey", ones),
        compositions=_rows(np.ones((len(YEARS), 1, 2, 3)), 10),
    )
    return fits_to_data(fit_length_based(draft.validated(), None, fit=False))


def sampled_draft(draw, sample_size, changes=None, samples=1, seed=1):
    """`draw(random, shares)` gives one sample's crab, males and then females."""
    random, true = np.random.default_rng(seed), truth()
    shares = [
        [draw(random, np.concatenate([p.predicted for p in one.parts])) for _ in range(samples)]
        for one in true.compositions[0].samples
    ]

    def lognormal(series, variance):
        medians = np.array([one.predicted for one in series.values])
        return (medians * random.lognormal(0, np.sqrt(variance), len(medians))).tolist()

    # Every small crab molts, to 0.2, 0.7 and 0.1, and the trawl selects 0.5, 0.8 and 1.
    chances = np.array([0.1, 0.56, 0.1]) / 0.76
    return _draft(
        changes,
        catch=_series("landed", lognormal(true.catches[0], np.log(1.0025))),
        indices=_series("survey", lognormal(true.indices[0], np.log(1.04) / 2 + np.log(1.09))),
        compositions=_rows(np.reshape(shares, (len(YEARS), samples, 2, 3)) * 1.0, sample_size),
        tags=[
            _tag(year, *cell)
            for year in YEARS
            for cell in zip(SIZES, random.multinomial(40, chances), strict=True)
        ],
    )


def multinomial(count):
    return lambda random, shares: random.multinomial(count, shares)


def dirichlet(concentration):
    return lambda random, shares: random.dirichlet(concentration * shares)


def dirichlet_multinomial(count, concentration):
    return lambda random, shares: random.multinomial(
        count, random.dirichlet(concentration * shares)
    )


def survey_sizes(**settings):
    return {"compositions": {"survey": settings}}
