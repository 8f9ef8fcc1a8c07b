"""The diagnostics' main numbers. None is named `ofl`, so none can pass for a run's advice."""

from collections.abc import Callable
from typing import Any

from lithodes_services.records.figure_rows import Figures, from_fields, number_in
from lithodes_services.rpc.v1 import refits_pb2
from lithodes_services.rpc.v1.comparison_pb2 import Comparison
from lithodes_services.rpc.v1.posterior_pb2 import Marginal, Posterior
from lithodes_services.rpc.v1.residuals_pb2 import Residuals
from lithodes_services.rpc.v1.review_pb2 import Review
from lithodes_services.rpc.v1.reweighting_pb2 import Reweighting
from lithodes_storage.runs import Figure


def _named(
    prefix: str, message: Any, label: str, year: int | None = None, /, **units: str
) -> Figures:
    for one in from_fields(message, "", label, year, **units):
        yield one._replace(quantity=f"{prefix}_{one.quantity}")


def _retro(result: refits_pb2.Retrospective) -> Figures:
    yield from from_fields(result, "", "", None, mohns_rho="", recruitment_rho="")
    unit = result.base.biomass_unit
    for peel in result.peels:
        for one in peel.mmb if peel.converged else ():
            se = number_in(one, "se")
            yield Figure("", "peel_mmb", str(peel.peel), one.year, one.value, se, unit)


def _jitter(result: refits_pb2.Jitter) -> Figures:
    amounts = dict.fromkeys(("mmb", "b_msy", "ofl"), result.base.biomass_unit)
    for number, one in enumerate(result.minima, start=1):
        yield from _named("minimum", one, str(number), above_base="", count="", **amounts)


def _profile(result: refits_pb2.Profile) -> Figures:
    limits = dict.fromkeys(("best_value", "lower", "upper"), result.unit)
    yield from _named("profile", result, result.over, **limits)
    for one in result.points:
        if one.converged:
            yield from _named("profile", one, f"{result.over} = {one.value:.10g}", above_best="")


def _self_test(result: refits_pb2.SelfTest) -> Figures:
    for one in (*result.quantities, *result.mmb, *result.parameters):
        year = one.year if one.HasField("year") else None
        yield from _named("simulated", one, one.name, year, relative_bias="", coverage="")


def _residuals(result: Residuals) -> Figures:
    for one in result.series:
        for kind in ("pearson", "one_step_ahead"):
            if one.HasField(kind):
                yield from _named(kind, getattr(one, kind), f"{one.table}.{one.series}", sdnr="")


def _reweighting(result: Reweighting) -> Figures:
    for one in result.weights:
        yield from from_fields(one, "", one.series, None, weight="", sample_size_factor="")


def _comparison(result: Comparison) -> Figures:
    rows = [(one.name, None, one.unit, one.values) for one in (*result.advice, *result.likelihood)]
    series = [("mmb", one.year, result.biomass_unit, one.values) for one in result.mmb]
    for name, year, unit, values in (*rows, *series):
        for one in values:
            if one.HasField("value"):
                se = number_in(one, "se")
                yield Figure("", f"compared_{name}", one.label, year, one.value, se, unit)


def _quantiles(name: str, marginal: Marginal, year: int, unit: str) -> Figures:
    for label in ("mean", "q025", "q05", "q25", "median", "q75", "q95", "q975"):
        yield Figure("", f"posterior_{name}", label, year, getattr(marginal, label), None, unit)


def _posterior(result: Posterior) -> Figures:
    yield from from_fields(result, "", "", None, max_r_hat="", min_ess_bulk="", divergences="")
    # A review has no `converged` to say that its chains did not mix.
    if not result.mixed:
        return
    unit, advice = result.base.biomass_unit, result.advice
    for one in result.mmb:
        yield from _quantiles("mmb", one.distribution, one.year, unit)
    if result.HasField("advice"):
        for name, own in {"b_msy": unit, "status": "", "f_ofl": "per year", "ofl": unit}.items():
            yield from _quantiles(name, getattr(advice, name), advice.year, own)
        chances = dict.fromkeys(("p_overfished", "p_below_msst"), "")
        yield from _named("posterior", advice, "", advice.year, abc=unit, max_abc=unit, **chances)


def _review(result: Review) -> Figures:
    for field, part in result.ListFields():
        if figures := _BY_PART.get(field.name):
            for one in part if field.is_repeated else [part]:
                yield from figures(one)


_Table = dict[str, Callable[[Any], Figures]]
_SHARED: _Table = {
    "jitter": _jitter,
    "self_test": _self_test,
    "residuals": _residuals,
    "reweighting": _reweighting,
    "posterior": _posterior,
}
_BY_PART: _Table = {**_SHARED, "retro": _retro, "profiles": _profile}
BY_RESULT: _Table = {
    **_SHARED,
    "retrospective": _retro,
    "profile": _profile,
    "comparison": _comparison,
    "review": _review,
}
