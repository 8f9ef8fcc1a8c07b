"""Any run's main numbers as rows of one tidy table, for analysts and for comparisons."""

from collections.abc import Callable, Iterator
from typing import Any

from lithodes_services.records import diagnostic_figures, record_figures
from lithodes_services.records.figure_rows import Figures, from_fields, from_series, number_in
from lithodes_services.rpc.messages import chosen, optional
from lithodes_services.rpc.v1 import management_pb2
from lithodes_services.rpc.v1.assessment_pb2 import Advice, Assessment
from lithodes_services.rpc.v1.runs_pb2 import Difference, Run
from lithodes_storage.runs import Figure


def _advice(advice: Advice, part: str, unit: str) -> Figures:
    yield Figure(part, "tier", advice.tier, advice.year, None, None, "")
    amounts = dict.fromkeys(("ofl", "retained_ofl", "abc", "max_abc", "b_msy", "msst"), unit)
    rates = {"status": "", "f_msy": "per year", "f_ofl": "per year"}
    yield from from_fields(advice, part, "", advice.year, **amounts, **rates)
    if advice.HasField("mmb"):
        yield Figure(part, "projected_mmb", "", advice.year, advice.mmb, None, unit)
    for one in advice.fleets:
        yield Figure(
            part, "fleet_ofl", one.fleet, advice.year, one.ofl, number_in(one, "ofl_se"), unit
        )


def _assessment(result: Assessment, part: str = "") -> Figures:
    unit, status = result.biomass_unit, result.determination
    yield from from_fields(result, part, "", None, objective="", max_gradient="")
    if result.HasField("advice"):
        yield from _advice(result.advice, part, unit)
    yield from from_fields(status, part, "", status.year, total_catch=unit)
    yield from from_series(result.mmb, part, "mmb", unit)
    yield from from_series(result.recruitment, part, "recruitment", result.numbers_unit)
    yield from from_series(result.empirical_f, part, "empirical_f", "per year")
    for term in result.likelihood_terms:
        yield Figure(
            part, "likelihood", f"{term.component}.{term.name}", None, term.value, None, ""
        )
    for one in result.parameters:
        yield Figure(part, "parameter", one.name, None, one.value, optional(one, "se"), "")
    for own in result.parts:
        yield from _assessment(own, own.stock)
    if result.HasField("fallback"):
        yield from _assessment(result.fallback, f"{part} fallback".strip())


def _tac(result: management_pb2.Tac, part: str = "") -> Figures:
    amounts = dict.fromkeys(("tac", "uncapped_tac", "ofl", "abc"), result.unit)
    yield from from_fields(result, part, "", result.year, **amounts, tac_lb="lb")
    for one in result.allocation:
        yield Figure(part, "allocation", one.holder, result.year, one.catch, None, result.unit)
    for own in result.parts:
        yield from _tac(own, own.stock)


def _season(result: management_pb2.Season) -> Figures:
    yield from _assessment(result.assessment)
    yield from (one for one in _tac(result.tac) if one.quantity not in ("ofl", "abc"))
    for one in result.fisheries:
        if one.HasField("progress"):
            part = one.stock if len(result.fisheries) > 1 else ""
            yield from from_fields(
                one.progress, part, "", one.year, landed_lb="lb", share_of_tac=""
            )


def _projection(result: management_pb2.Projection, part: str = "") -> Figures:
    units = dict.fromkeys(("mmb", "retained", "dead"), result.biomass_unit) | {"f": "per year"}
    for one in result.years:
        yield from from_fields(one, part, "", one.year, p_below_msst="", p_rebuilt="")
        for name, unit in units.items():
            for label in management_pb2.Spread.DESCRIPTOR.fields_by_name:
                if one.HasField(name):  # type: ignore[arg-type]
                    value = getattr(getattr(one, name), label)
                    yield Figure(part, f"future_{name}", label, one.year, value, None, unit)
    for own in result.parts:
        yield from _projection(own, own.stock)


_BY_RESULT: dict[str, Callable[[Any], Figures]] = {
    "assessment": _assessment,
    "tac": _tac,
    "season": _season,
    "projection": _projection,
    **record_figures.BY_RESULT,
    **diagnostic_figures.BY_RESULT,
}


def figures_of(run: Run) -> list[Figure]:
    kind = run.WhichOneof("result") or ""
    return list(_BY_RESULT[kind](chosen(run, "result"))) if kind in _BY_RESULT else []


def differences(base: Run, other: Run) -> Iterator[Difference]:
    before, after = (
        {one._replace(value=None, se=None): one.value for one in figures_of(run)}
        for run in (base, other)
    )
    for key in before | after:
        old, new = before.get(key), after.get(key)
        change = None if old is None or new is None else new - old
        yield Difference(
            part=key.part,
            quantity=key.quantity,
            label=key.label,
            year=key.year,
            unit=key.unit,
            base=old,
            other=new,
            change=change,
            relative_change=change / abs(old) if change is not None and old else None,
            only_in=other.name if key not in before else "" if key in after else base.name,
        )
