"""The quantities that a penalty can be put on."""

from collections.abc import Callable
from functools import partial

import casadi as ca

from lithodes import maths
from lithodes.engine.history import History
from lithodes.engine.tape import distinct
from lithodes.kinds import Penalty
from lithodes.maths import Value
from lithodes.spec.tables import IndexRow
from lithodes.spec.vocabulary import Sex


def _log_curves(
    history: History, curve: Callable[[str, Sex, int], Value], fleet: str
) -> list[Value]:
    first, last = history.settings.population.years
    curves = (
        curve(fleet, sex, year) for sex in history.settings.sexes for year in range(first, last + 2)
    )
    return [maths.log(one) for one in distinct(curves)]


def _log_average_f(history: History, fleet: str) -> list[Value]:
    """For each season in which the fleet fishes, averaged over every year of the model."""
    by_season: dict[int, list[Value]] = {}
    for (_, position), f in history.f[fleet].items():
        by_season.setdefault(position, []).append(f)
    return [maths.log(maths.add(values) / len(history.years)) for values in by_season.values()]


def _estimated_log_numbers(history: History) -> list[Value]:
    values = ca.vertsplit(ca.vertcat(ca.SX(0, 1), *history.initial_log_numbers().values()))
    return [maths.join(value for value in values if not value.is_constant())]


def _log_catchability(history: History, series: str) -> list[Value]:
    """One value for each period in which the series has observations, in order."""
    catchability = history.settings.indices[series].catchability
    years = sorted(row.year for row in history.stock.rows(IndexRow) if row.series == series)
    values = distinct(history.tape.value(catchability, year) for year in years)
    return [maths.log(maths.join(values))]


def _quantities(history: History) -> dict[str, Callable[[], list[Value]]]:
    """Each is a list of vectors, and a penalty falls on every vector."""
    rates = history.rates
    quantities: dict[str, Callable[[], list[Value]]] = {
        "recruitment.deviations": lambda: [maths.join(history.recruit_deviations.values())],
        "initial.log_numbers": lambda: list(history.initial_log_numbers().values()),
        "initial.estimated_log_numbers": partial(_estimated_log_numbers, history),
    }
    for name, fleet in history.settings.fleets.items():
        path = f"fleets.{name}"
        quantities[f"{path}.log_selectivity"] = partial(
            _log_curves, history, rates.selectivity, name
        )
        if fleet.retention or fleet.retention_of:
            quantities[f"{path}.log_retention"] = partial(
                _log_curves, history, rates.retention, name
            )
        if name in history.f_deviations:
            quantities[f"{path}.f_deviations"] = partial(list, [history.f_deviations[name]])
        if name in history.f:
            quantities[f"{path}.log_average_f"] = partial(_log_average_f, history, name)
        if fleet.legal_discards:
            deviations = maths.join(rates.legal_discard_deviations[name].values())
            quantities[f"{path}.legal_discards.deviations"] = partial(list, [deviations])
    for name in history.settings.indices:
        quantities[f"indices.{name}.log_catchability"] = partial(_log_catchability, history, name)
    return quantities


def penalty_cost(history: History, penalty: Penalty) -> Value:
    quantities = _quantities(history)
    if (parameter := history.tape.named(penalty.on)) is not None:
        quantities[penalty.on] = partial(list, [maths.join([parameter])])
    if penalty.on not in quantities:
        problem = f"{penalty.on!r} is not one of {', '.join(quantities)}, or a parameter's name"
        raise history.stock.fault(f"{history.tape.path(penalty)}.on", problem)
    formula = history.tape.resolved(penalty)
    return maths.add(formula.cost(values) for values in quantities[penalty.on]())
