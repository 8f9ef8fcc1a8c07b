"""Writes the simulated tables of examples/fishery and examples/survey-stock for the manual.

Both follow the stock of examples/small-stock. Its fleet soaks its pots for longer as the stock
falls, so nominal CPUE hides the fall.
"""

import math
from datetime import date, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.random import Generator

EXAMPLES = Path(__file__).parents[1] / "examples"
SEED = 1
# Rounded from the fit of examples/small-stock.
MMB_T = dict(
    enumerate(
        (
            *(5700, 4700, 4000, 3700, 3800, 3900, 4100, 3900, 3600, 3200),
            *(3200, 3100, 3100, 2800, 2800, 3200, 3400, 3200, 2900, 3000),
        ),
        start=2005,
    )
)
OBSERVED_YEARS, UNOBSERVED_YEAR = range(2005, 2013), 2013
SKILL = {"A": 0.75, "B": 0.85, "C": 1.0, "D": 1.0, "E": 1.15, "F": 1.35}
RICHNESS = {"east": 1.15, "west": 0.85}
LB_PER_T, RETAINED_LB, DISCARD_LB = 2204.62, 4.9, 2.5
WEEKS, POTS_PER_TRIP, THETA = 6, 10, 8.0


def usual_soak(year: int) -> float:
    return 2.0 + 0.8 * (year - OBSERVED_YEARS[0])


def legal_per_pot(year: int, days: float) -> float:
    """For an average vessel, at the best depth."""
    return MMB_T[year] / 200 * (1 + (0.05 * days - 1) * math.exp(-0.25 * days))


def observed_pots(random: Generator) -> pd.DataFrame:
    rows = []
    for year in OBSERVED_YEARS:
        for trip, vessel in enumerate(2 * [*SKILL], start=1):
            block, small_share = str(random.choice([*RICHNESS])), random.lognormal(-0.5, 0.3)
            for _ in range(POTS_PER_TRIP):
                days = max(round(usual_soak(year) * random.lognormal(0, 0.45), 1), 0.5)
                depth = round(random.uniform(80, 280))
                mean = legal_per_pot(year, days) * SKILL[vessel] * RICHNESS[block]
                mean *= math.exp(-(((depth - 180) / 130) ** 2))
                means = mean * np.array([1, small_share, 0.03])
                kept, sublegal, put_back = random.negative_binomial(THETA, THETA / (THETA + means))
                rows.append(
                    {
                        "year": year,
                        "vessel": vessel,
                        "trip": trip,
                        "gear": random.choice(["square", "cone"]),
                        "block": block,
                        "soak_days": days,
                        "depth_fm": depth,
                        "legal_retained": kept,
                        "legal_discarded": put_back,
                        "sublegal": sublegal,
                        "retained_lb": round(kept * RETAINED_LB),
                        "discarded_lb": round(sublegal * DISCARD_LB + put_back * RETAINED_LB),
                    }
                )
    return pd.DataFrame(rows)


def fish_tickets(random: Generator) -> pd.DataFrame:
    """Each week's CPUE is in proportion to the crab that are left, as Leslie's method assumes."""
    landed = pd.read_csv(EXAMPLES / "small-stock/catch.csv").set_index("year")["observed"]
    rows = []
    for year in (*OBSERVED_YEARS, UNOBSERVED_YEAR):
        caught = landed[year] * LB_PER_T / RETAINED_LB
        stock = 0.6 * MMB_T[year] * LB_PER_T / RETAINED_LB
        # Gives the season the mean CPUE of the observers' pots.
        catchability = 0.8 * legal_per_pot(year, usual_soak(year)) / (stock - caught / 2)
        for week in range(WEEKS):
            cpue = catchability * (stock - caught * week / WEEKS)
            for vessel, skill in SKILL.items():
                crab = round(caught / WEEKS * skill / sum(SKILL.values()))
                rows.append(
                    {
                        "year": year,
                        "vessel": vessel,
                        "landing_date": date(year, 10, 20) + timedelta(weeks=week),
                        "pot_lifts": round(crab / (cpue * skill * random.lognormal(0, 0.08))),
                        "retained": crab,
                        "retained_lb": round(crab * RETAINED_LB),
                    }
                )
    return pd.DataFrame(rows)


def fleet_totals(tickets: pd.DataFrame) -> pd.DataFrame:
    """Observers sail on every vessel, and those of the first four weeks count as sampled."""
    amounts = ["pot_lifts", "retained", "retained_lb"]
    observed = tickets[tickets["year"] != UNOBSERVED_YEAR]
    sampled = observed.groupby("year").head(4 * len(SKILL)).groupby("year")[amounts].sum()
    totals = tickets.groupby("year")[amounts].sum().join(sampled.add_prefix("sampled_"))
    return totals.astype("Int64").reset_index()


def dockside_sizes(random: Generator) -> pd.DataFrame:
    rows = []
    for year in OBSERVED_YEARS[-3:]:
        for trip, vessel in enumerate(SKILL, start=1):
            day = date(year, 10, 20) + timedelta(weeks=trip - 1)
            sizes = random.normal(random.normal(155, 3), 10, 100).round().astype(int)
            for size, count in zip(
                *np.unique(sizes[sizes >= 135], return_counts=True), strict=True
            ):
                rows.append((year, vessel, trip, day, size, count))
    return pd.DataFrame(rows, columns=["year", "vessel", "trip", "date", "size", "count"])


def trawl_survey(random: Generator) -> pd.DataFrame:
    years = [2005, 2008, 2011, *range(2014, 2025, 2)]
    cvs = random.uniform(0.08, 0.16, len(years)).round(2)
    errors = random.lognormal(0, np.sqrt(np.log1p(cvs**2)))
    biomass = [round(MMB_T[year] * error) for year, error in zip(years, errors, strict=True)]
    return pd.DataFrame({"year": years, "biomass_t": biomass, "cv": cvs})


if __name__ == "__main__":
    pots, landings, sizes, survey = np.random.default_rng(SEED).spawn(4)
    tickets = fish_tickets(landings)
    tables = {
        "fishery/pots": observed_pots(pots),
        "fishery/tickets": tickets,
        "fishery/fleet": fleet_totals(tickets),
        "fishery/dockside": dockside_sizes(sizes),
        "survey-stock/survey": trawl_survey(survey),
    }
    for name, table in tables.items():
        table.assign(simulated=1).to_csv(EXAMPLES / f"{name}.csv", index=False, lineterminator="\n")
