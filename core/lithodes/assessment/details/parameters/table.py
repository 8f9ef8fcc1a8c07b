"""The table `natural_parameters`, which every kind of model fills in the same way."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace

from lithodes.assessment.details.parameters.slots import in_words
from lithodes.kinds.settings import Method
from lithodes.results import Assessment, Column, Table
from lithodes.results.tables import Row

NATURAL_PARAMETERS = "natural_parameters"
ITSELF, ESTIMATED, FIXED = "itself", "estimated", "fixed"
SCALES = {"natural": ITSELF, "log": "logarithm", "logit": "logit"}


@dataclass(frozen=True)
class Source:
    """The number that the fit moved or the stock fixed, on its own scale."""

    parameter: str
    status: str = FIXED
    estimate: float | None = None
    estimate_se: float | None = None
    lower: float | None = None
    upper: float | None = None
    prior: str = ""
    penalty: str = ""


@dataclass(frozen=True)
class NaturalParameter:
    label: str
    years: str
    value: float
    se: float | None
    unit: str
    estimated_as: str
    source: Source
    yearly: bool = False


def estimated_sources(result: Assessment) -> dict[str, Source]:
    flags = {
        **dict.fromkeys(result.verdict.not_identified, "not identified"),
        **dict.fromkeys(result.verdict.on_bound, "on a bound"),
    }
    return {
        one.name: Source(one.name, flags.get(one.name, ESTIMATED), one.value, one.se)
        for one in result.parameters
    }


def within(source: Source, bounds: tuple[float, float]) -> Source:
    """With its bounds, and which of them it is on."""
    status, (lower, upper) = source.status, bounds
    if status == "on a bound" and (value := source.estimate) is not None:
        status = f"on its {'lower' if value - lower < upper - value else 'upper'} bound"
    finite = [one if math.isfinite(one) else None for one in bounds]
    return replace(source, status=status, lower=finite[0], upper=finite[1])


def method_in_words(method: Method | None, *left_out: str) -> str:
    """As "lognormal (median 0.18, log SD 0.04)"."""
    if method is None:
        return ""
    options = ", ".join(
        f"{in_words(key)} {f'{one:.6g}' if isinstance(one, float) else one}"
        for key, one in vars(method).items()
        if key not in left_out and isinstance(one, float | int | str)
    )
    return in_words(str(method.name)) + (f" ({options})" if options else "")


def natural_table(rows: Iterable[NaturalParameter], result: Assessment) -> Table:
    units = {"numbers": result.numbers_unit, "biomass": result.biomass_unit}
    return Table.of(
        NATURAL_PARAMETERS,
        "Parameters on the natural scale, beside what was estimated, its bounds and its prior.",
        (vars(one) | vars(one.source) for one in sorted(rows, key=lambda one: one.yearly)),
        label=_text("Parameter", "What it is, in words.", of=_capitalized),
        years=_text("Years", "When it holds. Blank if in every year."),
        value=Column("Value", about="Its value on the natural scale."),
        se=Column("SE", form=3),
        unit=Column("Unit", of=lambda row: units.get(row["unit"], row["unit"])),
        status=_text("Status", "estimated, fixed, on a bound, not identified, or same as another."),
        estimated_as=_text("Estimated as", "itself, or how the estimate stands to the value."),
        estimate=Column("Estimate", about="The number that was estimated or fixed."),
        estimate_se=Column("Its SE", form=3, about="The standard error of that estimate."),
        lower=Column("Lower bound", form="g", about="The least that the estimate could be."),
        upper=Column("Upper bound", form="g", about="The most that the estimate could be."),
        prior=_text("Prior", "The prior on the estimate, in words."),
        penalty=_text("Penalty", "The penalties that bear on the estimate, in words."),
        yearly=Column(
            "Yearly", type="logical", about="It is one of a series with one for each year."
        ),
        parameter=Column("Name in the stock"),
    )


def _text(label: str, about: str, of: str | Callable[[Row], str] = "") -> Column:
    return Column(label, of=of, type="text", about=about)


def _capitalized(row: Row) -> str:
    return str(row["label"][:1].upper() + row["label"][1:])
