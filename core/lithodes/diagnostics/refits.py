"""A stock recorded once, to be fitted again and again."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import casadi as ca

from lithodes.advice.ofl import AdviceModel, advice_at
from lithodes.assessment.length_based import FittedStock
from lithodes.assessment.start_files import Start
from lithodes.diagnostics.base_fit import begin_base_fit, fit_base
from lithodes.engine.model import Model
from lithodes.fitting.batches import BatchSettings
from lithodes.fitting.fit import GRADIENT_TOLERANCE
from lithodes.fitting.optimizer import Point, minimize_from
from lithodes.fitting.progress import Progress
from lithodes.maths import Array
from lithodes.results import Assessment, Finding, ParameterEstimate, listed
from lithodes.results.findings import MOST_LISTED
from lithodes.stocks.length_based.settings import LengthBasedStock

# Fits that reach one minimum agree far more closely than this.
SAME_OBJECTIVE = 1e-3


@dataclass(frozen=True)
class Refit:
    x: Array
    objective: float
    max_gradient: float
    mmb: float
    """In the last fitted year."""
    b_msy: float | None
    ofl: float | None
    status: float | None
    flat_in: tuple[str, ...] = ()
    """The parameters that make it a plateau, if that was looked into."""

    @property
    def converged(self) -> bool:
        return self.max_gradient < GRADIENT_TOLERANCE

    @property
    def outcome(self) -> dict[str, Any]:
        """The fields that every kind of run reports."""
        return {
            name: getattr(self, name) for name in ("converged", "objective", "mmb", "b_msy", "ofl")
        }


class Refitter:
    def __init__(self, model: Model) -> None:
        self.model, settings = model, model.stock.settings
        self.mmb = model.compiled(ca.vertcat(*map(model.history.mmb, settings.years)))
        self.advice = AdviceModel(model.history, settings.advice) if settings.advice else None

    def fit(self, x: Array) -> Point:
        space = self.model.space
        return minimize_from(self.model.objective, x, space.lower, space.upper)

    def summary(self, point: Point, max_gradient: float | None = None) -> Refit:
        if max_gradient is None:
            max_gradient = point.max_gradient(self.model.space.lower, self.model.space.upper)
        advice = advice_at(self.advice, point.x)
        b_msy, ofl, status = (advice.get(name) for name in ("b_msy", "ofl", "status"))
        mmb = float(self.mmb(point.x)[-1])
        return Refit(point.x, point.value, max_gradient, mmb, b_msy, ofl, status)


def base_fit(
    stock: LengthBasedStock, start: Start, where: BatchSettings, progress: Progress
) -> FittedStock:
    begin_base_fit(where, progress)
    return fit_base(stock, start)


def about_the_batch(
    base: Assessment, noun: str, outcomes: Sequence[tuple[object, bool, str]], left_out_of: str
) -> Iterator[Finding]:
    """From each fit's label, whether it converged, and its failure."""
    if not base.converged:
        message = "The base fit did not converge, so nothing here can be relied on."
        yield Finding("base_not_converged", "serious", message)

    def some(labels: Sequence[object], outcome: str) -> str:
        return f"{len(labels)} of {len(outcomes)} {noun} {outcome} ({listed(labels)})"

    for problem in list(dict.fromkeys(one for _, _, one in outcomes if one))[:MOST_LISTED]:
        labels = [label for label, _, own in outcomes if own == problem]
        yield Finding("refits_failed", "doubt", f"{some(labels, 'failed')}: {problem}.")
    if labels := [label for label, converged, problem in outcomes if not (converged or problem)]:
        message = f"{some(labels, 'did not converge')}, and are left out of {left_out_of}."
        yield Finding("refits_not_converged", "doubt", message)


def estimates_at(model: Model, x: Array) -> tuple[ParameterEstimate, ...]:
    values = model.space.natural(x).tolist()
    return tuple(
        ParameterEstimate(*one, None) for one in zip(model.space.names, values, strict=True)
    )


def better_than_base(best: Refit, base: Refit, unit: str) -> Finding:
    changes = (
        f"{name} {new:,.6g} {unit} in place of {old:,.6g}"
        for name, new, old in (("MMB", best.mmb, base.mmb), ("OFL", best.ofl, base.ofl))
        if new is not None and old is not None
    )
    what = "minimum" if best.converged else "point, not yet converged,"
    return Finding(
        "better_minimum",
        "serious",
        f"THE BASE FIT IS NOT THE BEST. Another {what} has an objective lower by "
        f"{base.objective - best.objective:,.4g}, with {' and '.join(changes)}. Do not use the "
        "base fit's advice: assess the stock again, starting from this result's parameters.",
    )
