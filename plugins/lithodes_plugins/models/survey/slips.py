"""Values of a trawl survey's tables that are valid, and that an honest slip would also give."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Mapping, Sequence
from statistics import median
from typing import TypeVar

from lithodes import Finding
from lithodes.kinds import Severity, listed
from lithodes_plugins.models.survey.tables import (
    MALE,
    HaulCatchRow,
    HaulId,
    HaulRow,
    OfHaul,
    SpecimenRow,
    StratumRow,
)

RowT = TypeVar("RowT", bound=OfHaul)

# Factors by which values may differ. Those of the Bering Sea slope survey lie well within them.
_ONE_HAUL, _ONE_YEAR, _ONE_STRATUM, _ONE_FACTOR, _ONE_CATCH = 7.0, 1.5, 5.0, 5.0, 3.0
_OF_ANY_TRAWL = {"distance_km": (0.1, 30), "net_width_m": (1, 200), "area_swept_km2": (2e-4, 3)}
# A haul or row with less of a year's crab than this cannot move the advice far.
_TELLING_SHARE = 0.1


def _times(one: float, other: float) -> float:
    return max(one / other, other / one)


def _by_year(rows: Sequence[RowT]) -> dict[int, list[RowT]]:
    by_year = defaultdict(list)
    for row in rows:
        by_year[row.year].append(row)
    return by_year


def in_strata(strata: Sequence[StratumRow]) -> Iterator[Finding]:
    for row in strata:
        others = [one.area_km2 for one in strata if one is not row]
        message = ""
        if (row.district_area_km2 or 0) > 1.01 * row.area_km2:
            message = f"less than its {row.district_area_km2:,.0f} km2 within the district"
        elif len(others) > 1 and (times := _gap(row.area_km2, others)) > _ONE_STRATUM:
            message = f"{times:,.0f} times from the nearest of the others"
        if message:
            message = f"Stratum {row.stratum} has {row.area_km2:,g} km2, {message}. Check its unit."
            is_absurd = row.area_km2 > 10 * _ONE_STRATUM * max(others, default=row.area_km2)
            severity: Severity = "serious" if is_absurd else "doubt"
            yield Finding("stratum_area_unlike", severity, message, row.table, row.stratum)


def _gap(value: float, others: Sequence[float]) -> float:
    """How many times it lies outside their range."""
    return max(value / max(others), min(others) / value)


def in_hauls(hauls: Sequence[HaulRow]) -> Iterator[Finding]:
    for column, (least, most) in _OF_ANY_TRAWL.items():
        is_given = column == "area_swept_km2"
        rows = [one for one in hauls if is_given != bool(one.distance_km and one.net_width_m)]
        by_year = _by_year(rows)
        usual = {y: median(getattr(one, column) for one in own) for y, own in by_year.items()}
        for year, own in by_year.items():
            others = [value for other, value in usual.items() if other != year]
            times = _gap(usual[year], others) if len(others) > 1 else 1.0
            if (is_absurd := not least <= usual[year] <= most) or times > _ONE_YEAR:
                against = "no trawl's" if is_absurd else f"{median(others):.3g} in other years"
                message = (
                    f"In {year}, {column} is typically {usual[year]:.4g}, and that is {against}. "
                    "Check its unit."
                )
                severity: Severity = "serious" if is_absurd or times > 2 * _ONE_YEAR else "doubt"
                yield Finding("haul_size_unlike", severity, message, HaulRow.table, year=year)
            if odd := [h for h in own if _times(getattr(h, column), usual[year]) > _ONE_HAUL]:
                named = listed(f"haul {one.haul} has {getattr(one, column):g}" for one in odd)
                message = f"In {year}, {column} is typically {usual[year]:.3g}, but {named}."
                yield Finding("haul_size_unlike", "doubt", message, HaulRow.table, year=year)


def in_specimens(
    usable: Sequence[SpecimenRow], unusable: Sequence[SpecimenRow], mature_mm: float
) -> Iterator[Finding]:
    table, by_year = SpecimenRow.table, _by_year(usable)
    if unusable:
        lost = Counter(row.year for row in unusable)
        mostly = [year for year in lost if lost[year] > len(by_year.get(year, ()))]
        lines = listed(row.place.line for row in unusable)
        message = f"Specimens with no sex or length are left out: lines {lines}."
        message += f" They are most of {listed(mostly)}'s. Are lengths in mm?" if mostly else ""
        year = next(iter(mostly or lost)) if len(mostly or lost) == 1 else None
        yield Finding(
            "unusable_specimens", "serious" if mostly else "doubt", message, table, year=year
        )
    if blank := [row.place.line for row in usable if row.sampling_factor is None]:
        message = f"Specimens with no sampling factor count as one crab: lines {listed(blank)}."
        yield Finding("sampling_factor_assumed", "doubt", message, table)
    # Young crab come in swarms, and are subsampled far more thinly.
    mature = [row for row in usable if row.sex == MALE and (row.length_mm or 0) >= mature_mm]
    for year, rows in _by_year(mature).items():
        row = max(rows, key=lambda one: one.sampling_factor or 1.0)
        factor = row.sampling_factor or 1.0
        share = factor / sum(one.sampling_factor or 1.0 for one in rows)
        others = (one.sampling_factor or 1.0 for one in mature if one.haul_id != row.haul_id)
        below = max(others, default=factor)
        if factor > _ONE_FACTOR * below and share > _TELLING_SHARE:
            message = (
                f"In {year}, the sampling factor on line {row.place.line} is {factor:g}, and no "
                f"other haul's is over {below:g}. That crab stands for {share:.0%} of the year's "
                "mature males."
            )
            is_absurd = share > 0.5 and factor > 10 * _ONE_FACTOR * below
            severity: Severity = "serious" if is_absurd else "doubt"
            yield Finding("sampling_factor_unlike", severity, message, table, year=year)
    longest = {year: max(row.length_mm or 0 for row in rows) for year, rows in by_year.items()}
    for year, length in longest.items():
        if 5 * length < mature_mm:
            message = f"The longest crab of {year} is {length:g}. Are its lengths in mm?"
            yield Finding("lengths_too_short", "doubt", message, table, year=year)


def in_catches(
    catches: Sequence[HaulCatchRow], tonnes: Mapping[HaulId, float]
) -> Iterator[Finding]:
    """A haul's specimens should weigh what its catch did."""
    for year, rows in _by_year([row for row in catches if row.haul_id in tonnes]).items():
        pairs = {row.haul: (1000 * tonnes[row.haul_id], row.wt_kg) for row in rows if row.wt_kg}
        measured, weighed = (sum(pair[at] for pair in pairs.values()) for at in (0, 1))
        unlike = {
            f"haul {haul}": (own, kg)
            for haul, (own, kg) in pairs.items()
            if _times(own, kg) > _ONE_CATCH and abs(own - kg) > _TELLING_SHARE * weighed
        }
        if pairs and _times(measured, weighed) > _ONE_YEAR and len(unlike) != 1:
            unlike = {"all hauls": (measured, weighed)}
        if unlike:
            named = listed(
                f"{name} ({a:,.0f} against {b:,.0f} kg)" for name, (a, b) in unlike.items()
            )
            message = (
                f"In {year}, the specimens do not weigh what the catch did in {named}. Check their "
                "sampling factors, their units and the weight at length."
            )
            yield Finding("specimens_unlike_catch", "doubt", message, SpecimenRow.table, year=year)
