"""What the model relies on from each kind of plugin."""

from collections.abc import Callable
from typing import Any

import numpy as np

from lithodes import kinds
from lithodes.conformance.formulas import TOLERANCE, Formula, require
from lithodes.kinds import SizeClasses
from lithodes.kinds.discards import DiscardEstimator, Landings, Rates
from lithodes.maths import Array, Value

_SHARE = (0.0, 1.0)
_NOT_NEGATIVE = (0.0, np.inf)


def _by_size(name: str, axes: int = 1, **promises: Any) -> Callable[[Any, SizeClasses], Array]:
    def check(method: Any, sizes: SizeClasses) -> Array:
        shape = (len(sizes),) * axes
        formula = Formula(name, lambda one: getattr(one, name)(sizes), shape=shape, **promises)
        return formula.checked(method)

    return check


def _selectivity(method: kinds.Selectivity, sizes: SizeClasses) -> None:
    _by_size("curve", within=_SHARE)(method, sizes)
    _by_size("at", within=_NOT_NEGATIVE)(method, sizes)


def _removals(method: kinds.Removals, sizes: SizeClasses) -> None:
    selected = np.linspace(0, 1, len(sizes))

    def mortality(f: Value, m: Value) -> kinds.Mortality:
        natural = m * np.full(len(sizes), float(method.takes_time))
        return kinds.Mortality(natural, f * selected, 0.8 * f * selected, 0.7 * f * selected, f)

    def share(name: str, f: float, call: Callable[[Any, kinds.Mortality], Value]) -> Array:
        inputs, shape = {"F": f, "M": 0.2}, (len(sizes),)
        formula = Formula(name, lambda one, *at: call(one, mortality(*at)), inputs, shape, _SHARE)
        return formula.checked(method)

    for f in (0.01, 0.5, 3.0):
        exposure = share("exposure", f, lambda one, rates: one.exposure(rates))
        alive = share("survival", f, lambda one, rates: one.survival(rates, one.exposure(rates)))
        share("available", f, lambda one, rates: one.available(rates, 0.5))
        dead = mortality(f, 0.2).killed * exposure
        require(alive + dead <= 1 + TOLERANCE, "survivors and catch add up to more than the stock")


def _least_at_the_data(method: Any, observed: Array, wrong: Array, **spread: Value) -> None:
    near, far = (
        Formula(
            "negative_log",
            lambda one, *inputs: one.negative_log(observed, *inputs),
            {"predicted": predicted, **spread},
        ).checked(method)
        for predicted in (0.99 * observed + 0.01 * wrong, wrong)
    )
    require(near < far, "negative_log is no lower for a close prediction than for a far one")


def _series(method: kinds.SeriesLikelihood, _: SizeClasses) -> None:
    observed = np.array([0.5, 20.0, 3000.0])
    _least_at_the_data(method, observed, 3 * observed, log_variance=np.full(3, 0.04))


def _composition(method: kinds.CompositionLikelihood, _: SizeClasses) -> None:
    # Real samples have empty classes.
    observed, wrong = np.array([0, 0.1, 0.6, 0.3]), np.array([0.5, 0.3, 0.1, 0.1])
    _least_at_the_data(method, observed, wrong, sample_size=50.0)


def _prior(method: kinds.Prior, _: SizeClasses) -> None:
    Formula(
        "negative_log_density",
        lambda one, value: one.negative_log_density(value, (0.1, 2.0)),
        {"value": 0.8},
    ).checked(method)


def _penalty(method: kinds.Penalty, _: SizeClasses) -> None:
    # Deviations start at zero.
    for values in (np.zeros(4), np.array([0.3, -0.2, 0.9, 0.1])):
        Formula("cost", lambda one, values: one.cost(values), {"values": values}).checked(method)


def _stock_recruit(method: kinds.StockRecruit, _: SizeClasses) -> None:
    low, unfished = (
        Formula(
            "share_of_unfished", lambda one, mmb: one.share_of_unfished(mmb), {"depletion": mmb}
        ).checked(method)
        for mmb in (0.05, 1.0)
    )
    require(low > 0, "share_of_unfished is not above zero")
    require(abs(unfished - 1) <= TOLERANCE, "share_of_unfished is not one in an unfished stock")


class _PlainOutlook:
    def natural_mortality(self) -> Value:
        return 0.2

    def mean_mmb(self, years: tuple[int, int]) -> Value:
        return 400.0

    def unfished_mmb(self) -> Value:
        return 1000.0

    def equilibrium_mmb(self, f: Value) -> Value:
        return 1000 * 0.2 / (0.2 + f)


def _control_rule(method: kinds.ControlRule, _: SizeClasses) -> None:
    require(isinstance(getattr(method, "tier", None), str), 'give it a tier, such as "3"')
    stock = _PlainOutlook()
    light, heavy = (
        Formula("f_msy_condition", lambda one, f: one.f_msy_condition(stock, f), {"F": f}).checked(
            method
        )
        for f in (0.001, 10.0)
    )
    require(light > 0 > heavy, "f_msy_condition does not fall through zero as F rises")
    b_msy = Formula("b_msy", lambda one, f: one.b_msy(stock, f), {"F": 0.3}).checked(method)
    require(b_msy > 0, "b_msy is not above zero")
    shares = [_share_of_f_msy(method, status / 20) for status in range(41)]
    require(np.diff(shares) >= -TOLERANCE, "share_of_f_msy falls as the status rises")


def _share_of_f_msy(method: kinds.ControlRule, status: float) -> Array:
    level = method.level(status)
    require(level in ("a", "b", "c"), f"level is {level!r}, not a, b or c")
    return Formula(
        f"share_of_f_msy at a status of {status:g}",
        lambda one, status: one.share_of_f_msy(level, status),
        {"status": status},
        within=_SHARE,
    ).checked(method)


def _abc_rule(method: kinds.AbcRule, _: SizeClasses) -> None:
    for ofl, se in ((1000.0, 200.0), (1000.0, 0.0), (1000.0, 5000.0), (0.0, 0.0), (1000.0, None)):
        abc = method.abc(ofl, se)
        allowed = se is None if abc is None else 0 <= abc <= ofl
        require(allowed, f"abc is {abc} for an OFL of {ofl:g} with a standard error of {se}")


def _harvest_strategy(method: kinds.HarvestStrategy, _: SizeClasses) -> None:
    parts = np.array(list(method.allocation(1e6).values()))
    require(np.all(parts >= 0) and np.isclose(parts.sum(), 1e6), "allocation is not the whole TAC")


def _future_recruitment(method: kinds.FutureRecruitment, _: SizeClasses) -> None:
    years, paths = range(1950, 2050), 5
    recruits = np.random.default_rng(0).lognormal(5, 0.5, (paths, len(years)))
    past = kinds.PastRecruitment(years, recruits, (1985, 2015), np.full(paths, 1000.0))
    mmb = [np.linspace(0, 2000, paths) for _ in years]
    first, again = (method.generator(past, np.random.default_rng(1))(mmb) for _ in range(2))
    require(np.shape(first) == (paths,), "generator does not draw one value for each path")
    require(np.isfinite(first) & (first >= 0), f"generator draws impossible recruits: {first}")
    require(first == again, "the same seed gives other recruits; draw only from `random`")


def _discard_estimator(method: DiscardEstimator, _: SizeClasses) -> None:
    landings, per_pot = Landings(5000, 60000, 400, 5200), np.array([2.0, 9.0])
    together, *apart = (
        method.discards(Rates.of(seen, seen + 13, landings.cpue_rs, seen / 13), landings)
        for seen in (per_pot, *per_pot)
    )
    same = np.allclose(together, np.array(apart))
    require(same, "discards differ between numbers and arrays of them")


PROMISES: dict[str, Callable[[Any, SizeClasses], object]] = {
    "growth": _by_size("matrix", axes=2, within=_SHARE, sums_to_one=True),
    "molt_probability": _by_size("at", within=_SHARE),
    "recruit_sizes": _by_size("shares", within=_SHARE, sums_to_one=True),
    "stock_recruit": _stock_recruit,
    "selectivity": _selectivity,
    "removals": _removals,
    "series_likelihood": _series,
    "composition_likelihood": _composition,
    "prior": _prior,
    "penalty": _penalty,
    "control_rule": _control_rule,
    "abc_rule": _abc_rule,
    "harvest_strategy": _harvest_strategy,
    "future_recruitment": _future_recruitment,
    "discard_estimator": _discard_estimator,
}
