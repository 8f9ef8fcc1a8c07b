"""An assessment as a person reads it: the advice first, then the verdict and its grounds."""

import re
from collections import Counter
from collections.abc import Iterable

from lithodes.results import Assessment, Determination, Table
from lithodes.results.advice import POOLED
from lithodes.results.inputs import Input
from lithodes.results.tables import Row, figure
from lithodes.spelling import so_many
from lithodes_services.cli.views.layout import show_heading, show_remarks, show_table

_RECENT_YEARS = 5
_MOST_YEARLY_STEPS = 12
_BIOMASSES = ("ofl", "abc", "max_abc", "mmb", "b_msy", "msst")
_RATES = ("status", "f_msy", "f_ofl")


def show_assessment(result: Assessment) -> None:
    show_heading(result.stock, result.simulated, result.findings)
    if result.parameters or not result.converged:
        print(_verdict(result))
    for one in (result, *result.parts):
        if one.search:
            print(f"{'Search' if one is result else one.stock}: {one.search.statement}")
    print()
    if advice := result.advice:
        heading = f"Advice for {advice.year}, Tier {advice.tier}"
        figures = result.table("advice").reworded(
            abc=lambda abc: "unknown" if abc is None else abc,
            **dict.fromkeys(_RATES, lambda rate: figure(rate, 4) or None),
        )
        show_table(figures.long(*_BIOMASSES, *_RATES).labelled(quantity=heading))
        if limits := result.table("converted_advice").where(_is_a_limit).rows:
            each = (
                f"{row['quantity']} {figure(row['t'], 4)} t "
                f"({figure(row['million_lb'], 4)} million lb)"
                for row in limits
            )
            print(f"{', '.join(each)}.\n")
    show_table(result.table("ofl_quantiles"))
    _show_steps(result.table("steps"))
    show_table(result.table("fleets"), "fleet", "f_ofl", "ofl", "ofl_se", "retained_ofl")
    if result.parts:
        show_table(result.table("part_advice"), "part", "tier", "ofl", "abc", "status", "f_ofl")
        if POOLED in result.notes:
            print("Each part's tier is that of the whole stock, and its MMB / B_MSY is its own.\n")
    if result.determination:
        _show_determination(result.determination, result.biomass_unit)
    show_table(result.table("mmb").last(_RECENT_YEARS))
    show_table(result.table("empirical_f").last(_RECENT_YEARS))
    if result.parameters:
        terms = result.table("likelihood").labelled(component="Negative log-likelihood")
        terms = terms.where(lambda row: row["value"] != 0)
        show_table(terms.with_row(component="objective", value=result.objective))
    for one in (result, *result.parts):
        _show_minima(one, "Minima" if one is result else f"Minima of {one.stock}")
    if read := [*result.inputs, *(one for part in result.parts for one in part.inputs)]:
        print(_rows_read(read))
    show_remarks(result.findings, result.notes)
    if result.fallback:
        print("\nFALLBACK, for comparison: ", end="")
        show_assessment(result.fallback)


def _is_a_limit(row: Row) -> bool:
    return row["quantity"] in ("OFL", "ABC")


def _show_steps(steps: Table) -> None:
    """A long series of surveys would bury the steps that follow from it."""
    found = {name: re.search(r"\b\d{4}\b", name) for name in steps.cells("step")}
    years = {name: int(one[0]) for name, one in found.items() if one}
    first = 0
    if len(years) > _MOST_YEARLY_STEPS:
        first = sorted(set(years.values()))[-_RECENT_YEARS:][0]
    shown = steps.where(lambda row: years.get(row["step"], first) >= first)
    show_table(shown)
    if shown != steps:
        print(f"The years before {first} are left out here. --tables writes them in steps.csv.\n")


def _show_minima(result: Assessment, heading: str) -> None:
    if len(result.minima) < 2:
        return
    minima = result.table("found_minima").labelled(objective=heading, above_reported="Above")
    minima = minima.reworded(differs_most=lambda names: names.partition(", ")[0] or "(reported)")
    show_table(minima, "objective", "above_reported", "b_msy", "ofl", "descents", "differs_most")
    for one in result.minima:
        if one.doubt and not one.reported:
            print(f"At {one.objective:,.3f}: {one.doubt}\n")


def _rows_read(inputs: Iterable[Input]) -> str:
    rows: Counter[str] = Counter()
    for one in inputs:
        rows[one.table] += one.rows
    return f"Rows read: {', '.join(f'{table} {count:,}' for table, count in rows.items())}."


def _show_determination(tests: Determination, unit: str) -> None:
    found = []
    if tests.overfished is not None:
        found.append("OVERFISHED" if tests.overfished else "not overfished")
    if tests.overfishing is not None:
        found.append(
            f"{'OVERFISHING' if tests.overfishing else 'no overfishing'} (total catch "
            f"{figure(tests.total_catch)} {unit}, OFL {figure(tests.ofl)} {unit})"
        )
    if found:
        print(f"In {tests.year}: {'; '.join(found)}.\n")


def _verdict(result: Assessment) -> str:
    outcome = "Converged" if result.converged else "DID NOT CONVERGE"
    hessian = (
        "positive definite" if result.verdict.hessian_positive_definite else "NOT positive definite"
    )
    return (
        f"{outcome if result.fitted else 'NOT FITTED, evaluated at the start'}: "
        f"{so_many(len(result.parameters), 'parameter')}, "
        f"largest gradient {result.max_gradient:.1e}, Hessian {hessian}."
    )
