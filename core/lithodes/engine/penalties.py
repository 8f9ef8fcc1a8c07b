"""The quantities that a penalty can be put on."""

from collections.abc import Callable
from functools import partial
from typing import get_args

import casadi as ca

from lithodes import maths
from lithodes.engine.history import History
from lithodes.engine.tape import distinct
from lithodes.kinds import Penalty
from lithodes.maths import Value
from lithodes.spelling import did_you_mean
from lithodes.stocks.length_based.tables import IndexRow
from lithodes.stocks.length_based.vocabulary import Role, Sex

_FEMALES_THEN_MALES: tuple[Sex, Sex] = ("female", "male")


def _log_curves(history: History, fleet: str, role: Role, sex: Sex) -> list[Value]:
    first, last = history.settings.population.years
    curves = (history.rates.fleet_curve(fleet, role, sex, year) for year in range(first, last + 2))
    return [maths.log(one) for one in distinct(curves)]


def _log_average_f(history: History, fleet: str, sex: Sex) -> list[Value]:
    """For each season in which the fleet fishes, averaged over every year of the model."""
    by_season: dict[int, list[Value]] = {}
    for (year, position), f in history.f[fleet].items():
        by_season.setdefault(position, []).append(history.f_by_sex(fleet, f, year, position)[sex])
    return [maths.log(maths.add(values) / len(history.years)) for values in by_season.values()]


def _log_sex_ratio(history: History) -> list[Value]:
    """Of all the females that have recruited to all the males."""
    by_year = [history.recruits_by_sex(count, year) for year, count in history.recruits.items()]
    females, males = (maths.add(one[sex] for one in by_year) for sex in _FEMALES_THEN_MALES)
    return [maths.log(maths.join([females / males]))]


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
    if history.settings.female:
        quantities["recruitment.log_sex_ratio"] = partial(_log_sex_ratio, history)
    for path, values in history.tape.changes.deviations.items():
        quantities[f"{path}.deviations"] = partial(list, [maths.join(values)])
    for name, fleet in history.settings.fleets.items():
        path = f"fleets.{name}"
        for sex in history.settings.sexes:
            prefix = f"{path}.female_" if sex == "female" else f"{path}."
            for role in get_args(Role):
                if fleet.curve(role, sex):
                    quantities[f"{prefix}log_{role}"] = partial(
                        _log_curves, history, name, role, sex
                    )
            if name in history.f:
                quantities[f"{prefix}log_average_f"] = partial(_log_average_f, history, name, sex)
        if name in history.f_deviations:
            quantities[f"{path}.f_deviations"] = partial(list, [history.f_deviations[name]])
        if own := history.female_f_deviations.get(name):
            quantities[f"{path}.female_f_deviations"] = partial(list, [maths.join(own.values())])
        if fleet.legal_discards:
            deviations = maths.join(rates.legal_discard_deviations[name].values())
            quantities[f"{path}.legal_discards.deviations"] = partial(list, [deviations])
    for name in history.settings.indices:
        quantities[f"indices.{name}.log_catchability"] = partial(_log_catchability, history, name)
    return quantities


def penalty_costs(history: History) -> list[Value]:
    """Before weighting, in the order of the stock's penalties."""
    quantities = _quantities(history)
    return [_cost(history, penalty, quantities) for penalty in history.settings.penalties]


def _cost(
    history: History, penalty: Penalty, quantities: dict[str, Callable[[], list[Value]]]
) -> Value:
    if (parameter := history.tape.named(penalty.on)) is not None:
        quantities[penalty.on] = partial(list, [maths.join([parameter])])
    if penalty.on not in quantities:
        problem = f"{penalty.on!r} is not one of {', '.join(quantities)}, or a parameter's name"
        problem += did_you_mean(penalty.on, [*quantities, *(o.name for o in history.tape.declared)])
        raise history.stock.fault(f"{history.tape.path(penalty)}.on", problem)
    formula = history.tape.resolved(penalty)
    return maths.add(formula.cost(values) for values in quantities[penalty.on]())
