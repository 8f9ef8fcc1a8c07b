"""Any run's main numbers as rows of one tidy table, for analysts and for comparisons."""

from collections.abc import Callable, Iterator
from typing import Any

from lithodes.management.closed_loop.results import ClosedLoop
from lithodes.management.projection.results import Projection
from lithodes.management.results import Tac
from lithodes.management.season.results import Season
from lithodes.results import Assessment
from lithodes.results.stacking import by_title
from lithodes_services.records import diagnostic_figures, record_figures
from lithodes_services.records.figure_rows import Figures, from_table
from lithodes_services.rpc.results import result_of
from lithodes_services.rpc.v1.runs_pb2 import Difference, Run
from lithodes_storage.runs import Figure


def _of_part(part: str, figures: Figures) -> Figures:
    """A part within a part keeps its own name."""
    return (one._replace(part=one.part or part) for one in figures)


def _assessment(result: Assessment, part: str = "") -> Figures:
    yield from _of_part(part, _fit(result))
    for name, own in by_title(result.parts).items():
        yield from _assessment(own, name)
    if result.fallback:
        yield from _assessment(result.fallback, f"{part} fallback".strip())


def _fit(result: Assessment) -> Figures:
    table = result.table
    yield from from_table(table("summary"), "objective", "max_gradient")
    if result.advice:
        yield Figure("", "tier", result.advice.tier, result.advice.year, None, None, "")
    amounts = ("ofl", "retained_ofl", "abc", "max_abc", "b_msy", "msst")
    yield from from_table(
        table("advice"), *amounts, "status", "f_msy", "f_ofl", projected_mmb="mmb"
    )
    yield from from_table(table("fleets"), "ofl", prefix="fleet_", label="{fleet}")
    yield from from_table(table("determination"), "total_catch")
    for name in ("mmb", "recruitment", "empirical_f"):
        yield from from_table(table(name), **{name: "value"})
    yield from from_table(table("likelihood_terms"), label="{component}.{term}", likelihood="value")
    yield from from_table(table("parameters"), label="{parameter}", parameter="value")


def _tac(result: Tac) -> Figures:
    yield from from_table(result.table("summary"), "tac", "uncapped_tac", "ofl", "abc", "tac_lb")
    yield from from_table(result.table("allocation"), label="{holder}", allocation="catch")
    for name, own in by_title(result.parts).items():
        yield from _of_part(name, _tac(own))


def _season(result: Season) -> Figures:
    yield from _assessment(result.assessment)
    yield from (one for one in _tac(result.tac) if one.quantity not in ("ofl", "abc"))
    part = "{stock}" if len(result.fisheries) > 1 else ""
    yield from from_table(result.table("progress"), "landed_lb", "share_of_tac", part=part)


def _projection(result: Projection) -> Figures:
    spreads = result.table("spreads").groups("year")
    for year, risks in result.table("years").groups("year").items():
        yield from from_table(risks, "p_below_msst", "p_rebuilt")
        for row in spreads[year].rows:
            for label in ("mean", "q05", "q25", "median", "q75", "q95"):
                quantity = f"future_{row['quantity']}"
                yield Figure("", quantity, label, year, row[label], None, row["unit"])
    for name, own in by_title(result.parts).items():
        yield from _of_part(name, _projection(own))


def _closed_loop(result: ClosedLoop) -> Figures:
    risks = ("p_closed", "p_overfishing", "p_over_ofl_set", "p_below_msst")
    measures = ("catch", "catch_variability", *risks, "failed_refits")
    yield from from_table(
        result.table("strategies"), *measures, prefix="simulated_", label="{strategy}"
    )
    for name, own in by_title(result.parts).items():
        yield from _of_part(name, _closed_loop(own))


_BY_RESULT: dict[str, Callable[[Any], Figures]] = {
    "assessment": _assessment,
    "tac": _tac,
    "season": _season,
    "projection": _projection,
    "closed_loop": _closed_loop,
    **record_figures.BY_RESULT,
    **diagnostic_figures.BY_RESULT,
}


def figures_of(run: Run) -> list[Figure]:
    kind = run.WhichOneof("result") or ""
    if kind == "cleaned":
        return list(record_figures.of_cleaned(run.cleaned))
    return list(_BY_RESULT[kind](result_of(run))) if kind in _BY_RESULT else []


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
