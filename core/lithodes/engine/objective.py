"""The objective, term by term."""

from collections.abc import Iterator, Mapping, Sequence
from typing import NamedTuple

import casadi as ca
import numpy as np

from lithodes import maths
from lithodes.engine import predictions
from lithodes.engine.compositions import composition_likelihood
from lithodes.engine.history import History
from lithodes.engine.known_catch import shortfall_cost
from lithodes.engine.penalties import penalty_costs
from lithodes.engine.recruitment import recruitment_likelihood
from lithodes.engine.tape import column
from lithodes.maths import Value
from lithodes.stocks.length_based.lookups import by_series, composition_samples, is_known
from lithodes.stocks.length_based.tables import CatchRow, IncrementRow, IndexRow, TagRow
from lithodes.stocks.length_based.vocabulary import ObjectivePart


class Term(NamedTuple):
    component: ObjectivePart
    name: str
    value: Value


def objective_terms(
    history: History, catches: Mapping[str, predictions.CatchSeries]
) -> Iterator[Term]:
    stock, settings, tape = history.stock, history.settings, history.tape

    def weighted(component: ObjectivePart, name: str, weight: float, value: Value) -> Term:
        # A series that is switched off must not spoil the fit, even if its value is not finite.
        return Term(
            component, name, tape.observed(f"{name}.weight", weight) * value if weight else 0.0
        )

    for name, series in catches.items():
        yield weighted(
            "catch", f"catch.{name}", settings.catch[name].weight, _catch(history, name, *series)
        )
    for name, rows in by_series(stock.rows(IndexRow)).items():
        yield weighted(
            "index", f"indices.{name}", settings.indices[name].weight, _index(history, name, rows)
        )
    for name, samples in composition_samples(stock).items():
        value = composition_likelihood(history, name, samples)
        yield weighted("size", f"compositions.{name}", settings.compositions[name].weight, value)
    yield Term("recruitment", "recruitment", recruitment_likelihood(history))
    if tags := stock.rows(TagRow):
        yield weighted("tagging", "tags", settings.tags.weight, _tags(history, tags))
    if increments := stock.rows(IncrementRow):
        weight = settings.increments.weight
        value = _increments(history, increments) if weight else 0.0
        yield weighted("tagging", "increments", weight, value)
    if tape.centring:
        yield Term("penalties", "centring of deviations", maths.add(tape.centring))
    for penalty, cost in zip(settings.penalties, penalty_costs(history), strict=True):
        yield Term("penalties", f"{penalty.name} on {penalty.on}", penalty.weight * cost)
    yield Term("priors", "priors", maths.add(tape.priors.values()))
    for component, constant in settings.objective_constants.items():
        yield Term(component, "constant", constant)


def _log_variance(cv: Value) -> Value:
    return maths.log(1 + cv * cv)


def _catch(history: History, name: str, rows: Sequence[CatchRow], predicted: Value) -> Value:
    tape = history.tape
    tape.predictions[f"catch.{name}"] = column(predicted)
    if is_known(history.stock, rows[0]):
        return shortfall_cost(maths.join(row.observed for row in rows), predicted)
    observed = tape.observed(f"catch.{name}.observed", [row.observed for row in rows])
    cv = tape.observed(f"catch.{name}.cv", [row.cv for row in rows])
    likelihood = tape.resolved(history.settings.catch[name].likelihood)
    tape.predictions[f"catch.{name}.log_variance"] = variance = _log_variance(cv)
    value = likelihood.negative_log(observed, predicted, variance)
    if gaps := predictions.catches_from_effort(history, name):
        unseen, implied, modelled = gaps
        variance = _log_variance(maths.join(row.cv for row in unseen))
        value = value + likelihood.negative_log(implied, modelled, variance)
    return value


def _index(history: History, name: str, rows: Sequence[IndexRow]) -> Value:
    tape, series = history.tape, history.settings.indices[name]
    observed = tape.observed(f"indices.{name}.observed", [row.observed for row in rows])
    cv = tape.observed(f"indices.{name}.cv", [row.cv for row in rows])
    extra_cv = maths.join(tape.value(series.extra_cv, row.year) for row in rows)
    predicted = maths.join(predictions.index(history, row) for row in rows)
    variance = _log_variance(cv) / series.precision + _log_variance(extra_cv)
    tape.predictions[f"indices.{name}"] = column(predicted)
    tape.predictions[f"indices.{name}.log_variance"] = variance
    return tape.resolved(series.likelihood).negative_log(observed, predicted, variance)


def _tags(history: History, rows: Sequence[TagRow]) -> Value:
    returns = predictions.TagReturns(history)
    counts = history.tape.observed("tags.count", [row.count for row in rows])
    probabilities = maths.join(returns.probability(row) for row in rows)
    return -ca.dot(counts, maths.log(probabilities + history.settings.tags.offset))


def _increments(history: History, rows: Sequence[IncrementRow]) -> Value:
    observed = history.tape.observed("increments.increment", [row.increment for row in rows])
    mean, scale = predictions.increments(history, rows)
    if scale is None:
        sd = np.array([row.cv for row in rows])
        residuals = maths.log(observed / mean) / sd
        return maths.total(maths.HALF_LOG_TWO_PI + np.log(sd) + residuals * residuals / 2)
    shape = mean / scale
    return maths.total(
        maths.log_gamma(shape)
        + shape * maths.log(scale)
        - (shape - 1) * maths.log(observed)
        + observed / scale
    )
