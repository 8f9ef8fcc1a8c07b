"""The sizes table and the rates, against what is known of any crab."""

import math
from collections.abc import Iterator
from statistics import median

import numpy as np
from numpy.typing import NDArray

from lithodes.kinds.parameters import Number
from lithodes.results import Case, Finding, about_cases
from lithodes.results.tables import figure
from lithodes.stocks.length_based.lookups import at_size, fishing_seasons
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import HandlingRow, IndexRow, SizeRow, WeightRow
from lithodes.stocks.slips.history import severity_if
from lithodes.stocks.slips.unit_labels import KG_PER_CUBIC_MM
from lithodes.units import kilograms_in

_OFF_THE_CURVE = 1.3
# A year's crab differ from the usual by a few tenths, and pounds from kg by 2.2.
_UNLIKE_USUAL_WEIGHT, _ANOTHER_UNIT = 1.6, 2.0
# Classes of whole millimetres are often named by their first or last.
_MM_FROM_LANDMARK = 1.0
_NATURAL_MORTALITY = (0.1, 0.6)
_LARGEST_CATCHABILITY = 1.5
_HANDLING_IN_POTS = (0.05, 0.6)


def _weights_unlike_crab(stock: LengthBasedStock, per_cubic_mm: float) -> Iterator[Finding]:
    """Whatever the unit of numbers may be, it is a power of a thousand. Pounds for kg are not."""
    low, high = KG_PER_CUBIC_MM
    try:
        found = per_cubic_mm * kilograms_in(stock.settings.units.biomass)
    except ValueError:
        return
    found /= 1000.0 ** round(math.log(found / math.sqrt(low * high), 1000))
    if not low <= found <= high:
        message = (
            f"By the sizes table a male of 140 mm weighs {found * 140**3:.2g} kg, and crab of that "
            "size weigh 0.8 to 2.5. Check its unit of weight, and the units of the stock."
        )
        yield Finding("weights_unlike_crab", "doubt", message, SizeRow.table)


def weights_at_size(stock: LengthBasedStock) -> Iterator[Finding]:
    sizes = stock.settings.sizes
    middles, weights = sizes.midpoints, at_size(stock, "male", "weight")
    if not (weights > 0).all():
        lead = "The sizes table gives males no weight in the classes from"
        empty = (Case(f"{size:g}", SizeRow.table) for size in sizes.lower[weights == 0])
        yield from about_cases("weight_off_curve", "doubt", lead, empty)
        return
    # The last class holds every larger crab too.
    density = (weights / middles**3)[: max(len(sizes) - 1, 1)]
    usual = median(density.tolist())
    yield from _weights_unlike_crab(stock, usual * stock.settings.units.weight_factor)
    off = np.abs(np.log(weights / middles**3 / usual)) / np.log(_OFF_THE_CURVE)
    lead = "In the sizes table, the weight is off the curve of the others in the classes from"
    is_off = off > np.append(np.ones(len(sizes) - 1), 2)
    each = (Case(f"{size:g}", SizeRow.table) for size in sizes.lower[is_off])
    yield from about_cases("weight_off_curve", "doubt", lead, each)


def replaced_weights(stock: LengthBasedStock) -> Iterator[Finding]:
    """Each row of the weights table, against the weight that it replaces."""
    sizes, rows = stock.settings.sizes, stock.rows(WeightRow)
    usual = {sex: at_size(stock, sex, "weight") for sex in {row.sex for row in rows}}
    for row in rows:
        if not (row.weight and (other := usual[row.sex][sizes.holding(row.size)])):
            continue
        if (times := max(row.weight / other, other / row.weight)) > _UNLIKE_USUAL_WEIGHT:
            message = (
                f"The weight at {row.size:g} mm{f' in {row.year}' if row.year else ''} "
                f"({row.place.briefly}) is {figure(times, 2)} times "
                f"{'above' if row.weight > other else 'below'} the sizes table's. Check its unit."
            )
            severity = severity_if(times > _ANOTHER_UNIT)
            yield Finding("weight_unlike_usual", severity, message, WeightRow.table, year=row.year)


def shares_at_size(stock: LengthBasedStock) -> Iterator[Finding]:
    sizes = stock.settings.sizes
    mature, legal = (at_size(stock, "male", column) for column in ("mature", "legal"))

    def classes(which: NDArray[np.bool_]) -> list[Case]:
        return [Case(f"{size:g}", SizeRow.table) for size in sizes.lower[np.flatnonzero(which)]]

    lead = (
        "The sizes table has more males legal than mature, as if the headers mature and legal "
        "were swapped, in the classes from"
    )
    counts_mature = (
        stock.settings.population.functional_maturity or not stock.settings.male.maturing
    )
    severity = severity_if((legal >= mature).all())
    yield from about_cases(
        "legal_above_mature", severity, lead, classes((legal > mature + 0.05) & counts_mature)
    )
    for column, shares in (("mature", mature), ("legal", legal)):
        lead = f"In the sizes table, the {column} share of males falls at"
        falls = classes(np.diff(shares, prepend=0) < -0.05)
        yield from about_cases("share_falls_with_size", "doubt", lead, falls)
    landmarks = np.append(sizes.breaks, sizes.midpoints)
    given = [row.size for row in stock.rows(SizeRow)]
    if all(np.abs(landmarks - size).min() > _MM_FROM_LANDMARK for size in given):
        lead = (
            "No size in the sizes table is a class's edge or midpoint, so check "
            "population.size_breaks"
        )
        each = (Case(f"{size:g}", SizeRow.table) for size in given)
        yield from about_cases("sizes_out_of_step", "doubt", lead, each)


def fixed_value(estimable: float | Number | None) -> float | None:
    if isinstance(estimable, Number):
        return estimable.start if estimable.fixed and not estimable.relative_to else None
    return estimable


def unusual_mortality(rate: float, setting: str) -> Iterator[Finding]:
    low, high = _NATURAL_MORTALITY
    if not low <= rate <= high:
        message = f"{setting} is fixed at {rate:g} a year. In these crab it is about 0.18 to 0.3."
        is_absurd = not low / 2 <= rate <= 2 * high
        yield Finding("unusual_natural_mortality", severity_if(is_absurd), message)


def fixed_catchabilities(stock: LengthBasedStock) -> dict[str, float]:
    indices = stock.settings.indices.items()
    return {series: q for series, one in indices if (q := fixed_value(one.catchability))}


def rates(stock: LengthBasedStock) -> Iterator[Finding]:
    settings = stock.settings
    for series, q in fixed_catchabilities(stock).items():
        if q > _LARGEST_CATCHABILITY:
            message = (
                f"indices.{series}.catchability is fixed at {q:g}, so the index is taken to count "
                "more crab than there are."
            )
            yield Finding("unusual_catchability", "doubt", message, IndexRow.table, series)
    if (rate := fixed_value(settings.male.natural_mortality.rate)) is not None:
        yield from unusual_mortality(rate, "male.natural_mortality")
    tabled = {row.fleet for row in stock.rows(HandlingRow)}
    low, high = _HANDLING_IN_POTS
    for name in fishing_seasons(stock):
        fleet = settings.fleets[name]
        if name in tabled or not fleet.curve("retention", "male"):
            continue
        if "handling_mortality" not in fleet.model_fields_set:
            message = f"fleets.{name} sets no handling_mortality, so all its discards die."
            yield Finding("no_handling_mortality", "doubt", message)
        elif fleet.lands_catch and not low <= fleet.handling_mortality <= high:
            message = (
                f"fleets.{name}.handling_mortality is {fleet.handling_mortality:g}. It is the "
                "share of discards that die, about 0.2 to 0.3 in pots."
            )
            yield Finding("unusual_handling_mortality", "doubt", message)
