"""The quick stock with females, who have only two size classes."""

from lithodes.stocks.scenarios import overridden
from tests.support import refits
from tests.support.refits import SURVEY, YEARS
from tests.support.stocks import TABLES

FEMALE = {
    "natural_mortality": {"rate_of": "male", "changes_with": "male"},
    "molt": "always",
    "growth": {"type": "gamma_increment", "intercept": 10, "decline": 0, "scale": 0.5},
    # Some recruit above the last class, where no sample sees them.
    "recruit_sizes": {"type": "gamma", "mean": 112, "scale": 1, "classes": 3},
    "largest_size": 105,
}
CHANGES = {
    "female": FEMALE,
    "recruitment": {"per_sex": True, "sex_ratio": {"years": [2000, 2010], "sd": 0.5}},
    "fleets": {"pot": {"female_retention": {"type": "flat", "value": 0}}},
}


def samples(sex, largest):
    return [
        {"series": "survey", "year": year, "sex": sex, "90": 1, "105": 1, "120": largest}
        for year in YEARS
    ]


def draft(changes=None, **tables):
    own = {
        "sizes": [row | {"sex": sex} for sex in ("male", "female") for row in TABLES["sizes"]],
        "compositions": samples("male", 1) + samples("female", 0),
    }
    base = refits.draft(CHANGES, **own | tables)
    return overridden(base, changes or {}, base.place)


def with_bycatch(rows, changes=None, **tables):
    """A trawl whose F is 0.02 on either sex."""
    trawl = {"selectivity": "flat", "fishing": {"log_mean_f": -3.912023005428146}}
    series = {**SURVEY, "fleet": "trawl", "measure": "biomass", "cv": 0.2, "component": "total"}
    catch = [{"series": "landed", "year": year, "observed": 300} for year in YEARS]
    catch += [{"series": "bycatch", **row} for row in rows]
    base = draft({"fleets": {"trawl": trawl}, "catch": {"bycatch": series}}, catch=catch, **tables)
    return overridden(base, changes or {}, base.place)
