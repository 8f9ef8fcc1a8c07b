"""A stock's units in words, and its biomass in tonnes and million pounds if that is safe."""

from collections.abc import Sequence
from dataclasses import dataclass

from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.results import Assessment, Finding
from lithodes.results.findings import doubts_units
from lithodes.results.tables import figure
from lithodes.stocks.parts import with_parts
from lithodes.stocks.slips.unit_labels import doubts_about_units, models_in, remedy
from lithodes.units import WEIGHTS, crab_in, kilograms_in
from lithodes_services.report.parts import Headline

_COUNTS = {1.0: "crab", 1e3: "thousand crab", 1e6: "million crab"}
_OWN_WEIGHT, _OWN_COUNT = "model weight", "model numbers"
_ANY_REMEDY = "For a GMACS folder, --biomass-unit and --numbers-unit replace its labels."


@dataclass(frozen=True)
class Scale:
    biomass: str
    """As an axis or a column names it."""
    numbers: str
    kilograms: float | None = None
    """In one unit of biomass. None if the label cannot be trusted."""
    basis: str = ""
    """Why nothing is converted, or what the conversions rest on. It goes with each table."""
    remedy: str = ""
    """How to put the labels right."""

    @property
    def units(self) -> dict[str, float]:
        """The units that advice is given in, each with its factor."""
        if self.kilograms is None:
            return {self.biomass: 1.0}
        tonnes, pounds = (self.kilograms / kilograms_in(one) for one in ("t", "million_lb"))
        return {"t": tonnes, "million lb": pounds}

    def words(self, result: Assessment) -> dict[str, str]:
        """The result's labels, as the report says them."""
        return {result.numbers_unit: self.numbers, result.biomass_unit: self.biomass}

    @property
    def remark(self) -> str:
        return f"{self.basis} {self.remedy}".strip()

    def headline(self, label: str, biomass: float | None) -> Headline:
        if biomass is None:
            return Headline(label, "unknown")
        if self.kilograms is None:
            return Headline(label, figure(biomass, 4), "in the model's own unit")
        each = (f"{figure(biomass * factor, 4)} {unit}" for unit, factor in self.units.items())
        return Headline(label, *each)


def _count_in_words(numbers: str) -> str | None:
    try:
        return _COUNTS[crab_in(numbers)]
    except ValueError:
        return None


def scale_of(
    biomass: str,
    numbers: str,
    findings: Sequence[Finding],
    stock: Stock[AssessmentModel] | None,
    is_confirmed: bool = False,
) -> Scale:
    stocks, models = (list(with_parts(stock)), list(models_in(stock))) if stock else ([], [])
    doubted = list(filter(doubts_about_units, models))
    is_doubted = doubted or doubts_units(findings)
    counted = _count_in_words(numbers)

    def how() -> str:
        model = next(iter(doubted or models), None)
        if model and model.settings.units.weight:
            return "Check units.weight and the sizes table."
        return remedy(model) if model else _ANY_REMEDY

    try:
        kilograms = kilograms_in(biomass)
    except ValueError:
        basis = f"Nothing is converted, since {biomass!r} is not a known unit."
        return Scale(_OWN_WEIGHT, counted or _OWN_COUNT, None, basis, how())
    if is_doubted and not is_confirmed:
        basis = (
            f"Nothing is converted to tonnes or pounds: the labels {biomass!r} and {numbers!r} "
            "disagree with the weights of the crab or the size of the catch."
        )
        return Scale(_OWN_WEIGHT, _OWN_COUNT, None, basis, how())
    basis = ""
    if is_doubted:
        counted = None
        basis = (
            f"Tonnes and pounds are converted from the label {biomass!r}, as was asked. With "
            f"{numbers!r} it disagrees with the crab or the catch, so one of the two is wrong."
        )
    elif any(one.settings.units.unchecked for one in stocks):
        check = "It agrees with the weights of the crab" if counted else "Nothing has checked it"
        basis = (
            f"Tonnes and pounds are converted from the label {biomass!r}, which GMACS does not "
            f"check. {check}."
        )
    elif not stocks:
        basis = (
            f"Tonnes and pounds are converted from the result's label {biomass!r}, which could "
            "not be checked without the stock's files."
        )
    word = next(one for one in WEIGHTS if kilograms_in(one) == kilograms).replace("_", " ")
    return Scale(word, counted or _OWN_COUNT, kilograms, basis, "" if counted else how())
