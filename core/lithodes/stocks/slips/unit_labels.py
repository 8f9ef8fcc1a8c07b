"""Whether a stock's units suit its crab and its catch and, if not, which label is wrong.

A model's weights are in biomass per unit of numbers, so they fix only the ratio of the two labels.
The size of the catch then tells tonnes and single crab from kilotonnes and thousands.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from statistics import median
from typing import Literal, TypeAlias

from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.results import Finding
from lithodes.results.findings import UNITS_MISLABELLED
from lithodes.results.tables import figure
from lithodes.stocks.length_based.lookups import at_size, by_series
from lithodes.stocks.length_based.settings import LengthBasedStock, as_length_based
from lithodes.stocks.length_based.tables import CatchRow, SizeRow
from lithodes.stocks.parts import with_parts
from lithodes.stocks.settings_file import SETTINGS_FILE
from lithodes.stocks.slips.history import severity_if
from lithodes.stocks.slips.yearly_inputs import LARGEST_CATCH_T
from lithodes.units import NUMBERS, WEIGHTS, crab_in, kilograms_in

Mend: TypeAlias = dict[Literal["biomass", "numbers"], str]
"""New words for one label, or for both."""

# Weight over the cube of size runs from 3e-7 kg in Tanner crab to 9e-7 in red king crab.
KG_PER_CUBIC_MM = (1.5e-7, 1.25e-6)
_LARGEST_CRAB_KG = (0.05, 20.0)
_SMALLEST_CATCH_T = 1.0


class _Weighed:
    """The stock's crab and catch under some labels. Raises ValueError for an unknown word."""

    def __init__(self, stock: LengthBasedStock, mend: Mend | None = None) -> None:
        self._stock, units = stock, stock.settings.units
        labels = {"biomass": units.biomass, "numbers": units.numbers, **(mend or {})}
        self._biomass, self._crab = kilograms_in(labels["biomass"]), crab_in(labels["numbers"])
        self._weight = units.weight_factor * self._biomass / self._crab
        self.largest_kg = self._weight * max(row.weight for row in stock.rows(SizeRow))

    @property
    def is_a_crab(self) -> bool:
        return _LARGEST_CRAB_KG[0] <= self.largest_kg <= _LARGEST_CRAB_KG[1]

    @property
    def suits_sizes(self) -> bool:
        """A closer test, which tells pounds from kilograms."""
        weights = at_size(self._stock, "male", "weight") * self._weight
        usual = median((weights / self._stock.settings.sizes.midpoints**3).tolist())
        return bool(KG_PER_CUBIC_MM[0] <= usual <= KG_PER_CUBIC_MM[1])

    @property
    def catch_t(self) -> float | None:
        """The usual yearly catch of the largest series. One row may be a slip, and most are not."""
        kilograms = {"biomass": self._biomass, "numbers": self._crab * self.largest_kg}
        each = by_series(row for row in self._stock.rows(CatchRow) if row.observed).values()
        usual = (median((r.observed or 0.0) * kilograms[r.measure] for r in own) for own in each)
        return max(usual, default=0.0) / kilograms_in("t") or None

    @property
    def is_a_fishery(self) -> bool:
        return _SMALLEST_CATCH_T <= (self.catch_t or _SMALLEST_CATCH_T) <= LARGEST_CATCH_T


def _is_metric(unit: str | None) -> bool | None:
    with suppress(ValueError):
        return kilograms_in(unit or "") in map(kilograms_in, ("g", "kg", "t", "kt"))
    return None


def mends(stock: LengthBasedStock) -> list[Mend]:
    """The changes of one label that make sense of the crab and the catch, or else of both."""
    units = stock.settings.units
    single: list[Mend] = [{"biomass": one} for one in WEIGHTS]
    single += [{"numbers": one} for one in NUMBERS]
    both: list[Mend] = [{"biomass": b, "numbers": n} for b, n in product(WEIGHTS, NUMBERS)]
    for changes in () if units.weight else (single, both):
        possible = []
        for mend in changes:
            with suppress(ValueError):
                if (weighed := _Weighed(stock, mend)).is_a_crab and weighed.is_a_fishery:
                    # A tonne and a thousand pounds can both suit, and authors know which they use.
                    is_same_kind = _is_metric(mend.get("biomass")) in (
                        None,
                        _is_metric(units.biomass),
                    )
                    possible.append((mend, (weighed.suits_sizes, is_same_kind)))
        if possible:
            best = max(merit for _, merit in possible)
            return [mend for mend, merit in possible if merit == best]
    return []


def how_to_say(stock: Stock[AssessmentModel], mend: Mend) -> str:
    if stock.place.file.endswith(SETTINGS_FILE):
        return "set " + " and ".join(f'units.{name} = "{word}"' for name, word in mend.items())
    return "give " + " ".join(f"--{name}-unit {word}" for name, word in mend.items())


def remedy(stock: LengthBasedStock) -> str:
    """What the data say of labels that are wrong or unknown, and how to tell us."""
    found = mends(stock)

    def outcome(mend: Mend) -> str:
        weighed = _Weighed(stock, mend)
        return f"the largest crab weighs {figure(weighed.largest_kg, 2)} kg"

    if not found:
        either = how_to_say(stock, {"biomass": "UNIT", "numbers": "UNIT"})
        return f"No other labels suit the weights and the catch either. Check those, or {either}."
    if len(found) == 1:
        wrong = f"the label of {next(iter(found[0]))}" if len(found[0]) == 1 else "both labels"
        return (
            f"The weights and the catch point to {wrong}: if you {how_to_say(stock, found[0])}, "
            f"{outcome(found[0])}."
        )
    each = "; or ".join(f"{how_to_say(stock, one)} ({outcome(one)})" for one in found)
    return f"The data cannot tell which is meant, so go by the unit of the catches: {each}."


def _fault(stock: LengthBasedStock) -> str:
    try:
        weighed = _Weighed(stock)
    except ValueError:
        return ""
    if not weighed.is_a_crab:
        return f"the largest crab weigh {weighed.largest_kg:,.4g} kg"
    if stock.settings.units.unchecked and (weighed.catch_t or 0.0) > LARGEST_CATCH_T:
        return f"the usual catch over {LARGEST_CATCH_T:,} t, more than any crab stock's"
    return ""


def doubts_about_units(stock: LengthBasedStock) -> list[Finding]:
    units = stock.settings.units
    if not (fault := _fault(stock)):
        return []
    message = (
        f"The weights make {fault}, so they are probably mislabelled. Check units.weight and the "
        "sizes table."
        if units.weight
        else f"The units {units.biomass!r} and {units.numbers!r} make {fault}, so they are "
        f"probably mislabelled. {remedy(stock)} The fit does not depend on labels."
    )
    # A unit of weight enters the fit. The other two are labels.
    return [Finding(UNITS_MISLABELLED, severity_if(units.weight), message, SizeRow.table)]


def models_in(stock: Stock[AssessmentModel]) -> Iterator[LengthBasedStock]:
    """The stock and its parts, as far as they have weights that can check their labels."""
    return filter(None, map(as_length_based, with_parts(stock)))


def trusted_tonnes(stock: Stock[AssessmentModel]) -> float | None:
    """In one unit of its biomass. None if the label is unknown, or in doubt."""
    with suppress(ValueError):
        if not any(map(_fault, models_in(stock))):
            return kilograms_in(stock.settings.units.biomass) / kilograms_in("t")
    return None
