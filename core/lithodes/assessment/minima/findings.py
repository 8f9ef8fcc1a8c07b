"""What other minima mean for the one that is reported."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from lithodes.assessment.earlier_fit import earlier_estimates
from lithodes.assessment.minima.plausibility import StockJudge
from lithodes.engine.model import Model
from lithodes.fitting.optimizer import Point
from lithodes.fitting.search.minima import FAR_APART, HARDLY_APART, LEVEL
from lithodes.results import Finding, FoundMinimum
from lithodes.results.tables import figure
from lithodes.stocks.slips.history import severity_if

_A_GAIN = 0.05
_OTHER_ADVICE, _FAR_OTHER_ADVICE = 0.05, 0.25


def about_minima(
    minima: Sequence[FoundMinimum], set_aside: Sequence[Finding], is_settled: bool, unit: str
) -> Iterator[Finding]:
    """`set_aside` has the doubts about the lowest minimum, if that is not the one reported."""
    (reported,) = (one for one in minima if one.reported)

    def advice(other: FoundMinimum) -> str:
        name, theirs, ours = _compared(other, reported)
        return f"an {name} of {figure(theirs, 4)} {unit} in place of {figure(ours, 4)}"

    for doubt in set_aside[:1]:
        gap = reported.objective - minima[0].objective
        message = (
            f"A minimum that is lower by {gap:,.2f}, with {advice(minima[0])}, is not reported "
            f"because it is implausible. {doubt}"
        )
        severity = severity_if(gap > FAR_APART)
        yield replace(doubt, code="lower_minimum_implausible", severity=severity, message=message)

    def change(other: FoundMinimum) -> float:
        _, theirs, ours = _compared(other, reported)
        return abs(theirs - ours) / (max(theirs, ours) or 1.0)

    close = (one for one in minima if abs(one.objective - reported.objective) < HARDLY_APART)
    rival = max((one for one in close if not one.doubt), key=change, default=reported)
    if change(rival) > _OTHER_ADVICE:
        gap = abs(rival.objective - reported.objective)
        lead = f"The data hardly tell this fit from another minimum, only {gap:.2g} higher"
        message = (
            f"{lead if gap > LEVEL else 'Other estimates fit the data just as well'}, with "
            f"{advice(rival)}. They differ most in {', '.join(rival.differs_most)}."
        )
        yield Finding("rival_minima", severity_if(change(rival) > _FAR_OTHER_ADVICE), message)
    if not is_settled:
        message = (
            "The search spent its budget while it was still finding lower minima. To go on, "
            "start from this result with --search full."
        )
        yield Finding("search_unfinished", "doubt", message)


def beaten_by_earlier_fit(model: Model, objective: float) -> Iterator[Finding]:
    """For a fit that descended once. A search takes those estimates as one of its starts."""
    earlier, x = model.stock.earlier_fit, earlier_estimates(model)
    if earlier is None or x is None:
        return
    theirs = Point(x, *model.objective(x))
    if theirs.is_finite and (gap := objective - theirs.value) > _A_GAIN:
        doubts = StockJudge(model).doubts(x)
        lead = (
            f"The estimates in {earlier.file} have an objective lower than this fit's by {gap:,.2f}"
        )
        rest = f", but are implausible. {doubts[0]}" if doubts else ". Fit with --search auto."
        yield Finding(
            "gmacs_fit_is_lower", severity_if(gap > HARDLY_APART and not doubts), lead + rest
        )


def _compared(one: FoundMinimum, other: FoundMinimum) -> tuple[str, float, float]:
    if one.ofl is None or other.ofl is None:
        return "MMB", one.mmb, other.mmb
    return "OFL", one.ofl, other.ofl
