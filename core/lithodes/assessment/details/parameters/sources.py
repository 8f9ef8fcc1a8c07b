"""What a length-based fit estimated or fixed, with its bounds, priors and penalties."""

from collections import defaultdict
from dataclasses import replace

import casadi as ca

from lithodes.assessment.details.parameters.slots import in_words
from lithodes.assessment.details.parameters.table import (
    Source,
    estimated_sources,
    method_in_words,
    within,
)
from lithodes.assessment.length_based import FittedStock
from lithodes.engine.penalties import penalty_costs
from lithodes.kinds.parameters import Number


class Sources:
    def __init__(self, fitted: FittedStock) -> None:
        self._declared = {one.name: one for one in fitted.model.tape.declared}
        penalties = _penalties(fitted)
        self.estimated = {
            name: replace(one, penalty="; ".join(dict.fromkeys(penalties[name])))
            for name, one in estimated_sources(fitted.result).items()
        }

    def of_number(self, name: str, given: Number | float) -> Source:
        if not isinstance(given, Number):
            return Source(name, estimate=given)
        if given.same_as:
            return Source(name, f"same as {given.same_as}")
        if name not in self.estimated:
            return Source(name, estimate=given.start)
        return replace(
            within(self.estimated[name], given.bounds), prior=method_in_words(given.prior)
        )

    def of_deviation(self, name: str, prior: str = "") -> Source | None:
        """None for a year that has none."""
        if (declared := self._declared.get(name)) is None:
            return None
        if declared.fixed:
            return Source(name, estimate=declared.start)
        source = within(self.estimated[name], (declared.lower, declared.upper))
        centred = "centred on zero" * getattr(declared.source, "sum_to_zero", False)
        return replace(source, prior=", ".join(filter(None, (prior, centred))))


def _penalties(fitted: FittedStock) -> dict[str, list[str]]:
    """A penalty may be on a curve or a mean, so the graph says which parameters it reaches."""
    model, found = fitted.model, defaultdict(list)
    each = zip(model.stock.settings.penalties, penalty_costs(model.history), strict=True)
    for penalty, cost in each:
        if penalty.weight:
            words = f"{method_in_words(penalty, 'on')} on {in_words(penalty.on.rpartition('.')[2])}"
            for symbol in ca.symvar(ca.SX(cost)):
                found[symbol.name()].append(words)
    return found
