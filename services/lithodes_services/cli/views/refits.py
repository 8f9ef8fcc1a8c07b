"""Peels, jitters, profiles and simulation tests as a person reads them."""

from dataclasses import replace
from typing import TYPE_CHECKING

from lithodes.diagnostics.columns import LABELS, RECOVERY_SHOWN
from lithodes.results import Column, Finding
from lithodes.results.tables import figure
from lithodes_services.cli.views.layout import show_heading, show_remarks, show_table

if TYPE_CHECKING:
    from lithodes.diagnostics.jitter.results import Jitter
    from lithodes.diagnostics.profile.results import Profile
    from lithodes.diagnostics.result import Diagnostic
    from lithodes.diagnostics.retro.results import Retrospective
    from lithodes.diagnostics.self_test.results import SelfTest

_PARAMETERS_SHOWN = 10
_LEAST_CHANGE_SHOWN = 5e-4


def _show_base(result: "Diagnostic", found_better: bool = False) -> None:
    show_heading(result.title, result.is_simulated, result.findings)
    if found_better:
        print("Run this again with --json > best.json, then give assess --start best.json.")
    outcome = "converged" if result.base.converged else "DID NOT CONVERGE"
    print(f"The base fit {outcome}, with an objective of {result.base.objective:,.3f}.\n")


def show_findings(result: "Diagnostic", *more: Finding) -> None:
    """Its own doubts and notes, and then the base fit's."""
    of_base = (one.about("Base fit") for one in result.base.findings)
    show_remarks([*result.findings, *more, *of_base])


def show_retro(result: "Retrospective") -> None:
    _show_base(result)
    rho, of_recruits = (
        "unknown" if one is None else f"{one:.3f}"
        for one in (result.mohns_rho, result.recruitment_rho)
    )
    print(f"Mohn's rho: {rho} for MMB, {of_recruits} for recruitment.\n")
    hidden = ("abc", "status", "f_ofl", "objective", "max_gradient", "dropped", "failure")
    show_table(result.table("peels").without(*hidden))
    show_findings(result)
    peels_by_remark: dict[str, list[str]] = {}
    for one in result.peels:
        for remark in (*one.warnings, *(f"Leaves out {name}." for name in one.dropped)):
            peels_by_remark.setdefault(remark, []).append(str(one.peel))
    show_remarks((), [f"Peel {', '.join(at)}: {text}" for text, at in peels_by_remark.items()])


def show_jitter(result: "Jitter") -> None:
    _show_base(result, result.found_better)
    counts = "{converged_runs} of {runs} runs converged".format_map(result.table("summary").rows[0])
    print(f"{counts} ({result.starts}). {result.caution}".rstrip(), end="\n\n")
    furthest = [
        one.differs_most[0] if not one.is_base else "(the base fit)" for one in result.minima
    ]
    first = Column("Differs most in", of=lambda row: furthest[row["minimum"] - 1])
    minima = result.table("minima").with_columns(differs_most=first).without("is_base", "status")
    show_table(minima.labelled(mmb=f"MMB {result.base.mmb[-1].year}"))
    # What is serious at another minimum is only a reason to distrust that minimum.
    others = (
        replace(doubt, severity="doubt").about(f"Minimum {at}")
        for at, one in enumerate(result.minima, start=1)
        for doubt in one.findings
        if not one.is_base
    )
    show_findings(result, *others)


def _above(component: str, least: float) -> Column:
    return Column(
        component,
        "",
        "z.3f",
        lambda row: None if row[component] is None else row[component] - least,
    )


def show_profile(result: "Profile") -> None:
    _show_base(result, result.found_better)
    name = Column(LABELS.get(result.over, result.over), result.unit).heading
    error = f" (SE {figure(result.base_se, 3)})" if result.base_se else ""
    lower, upper = (figure(end) or "no end" for end in (result.lower, result.upper))
    print(
        f"{name} is {'fixed at ' if result.fixed else ''}{figure(result.base_value)}{error} in the "
        f"base fit. The best value is {figure(result.best_value)}, and the 95% interval {lower} to "
        f"{upper}.\n"
    )
    points = result.table("points").labelled(above_best="Total")
    changes = {
        component: _above(component, min(values))
        for component in vars(result.base.likelihood)
        if (values := points.where(converged=True).cells(component))
        and max(values) - min(values) > _LEAST_CHANGE_SHOWN
    }
    print("The total is above the best fit's, and each component above its own least.")
    shown = ("value", "converged", "above_best", *changes, "mmb", "ofl")
    show_table(points.with_columns(**changes), *shown)
    show_findings(result)


def show_self_test(result: "SelfTest") -> None:
    _show_base(result)
    summary = "{converged_runs} of {runs} refits converged (seed {seed})."
    counts = summary.format_map(result.table("summary").rows[0])
    print(f"SIMULATED DATA, with the base fit as the truth. {counts}\n")
    named = Column("Quantity", of=lambda row: f"{LABELS[row['quantity']]} {row['year']}")
    recovery = result.table("recovery").with_columns(quantity=named)
    show_table(recovery.labelled(coverage="95% coverage"), "quantity", "unit", *RECOVERY_SHOWN)
    judged = result.table("parameter_recovery").where(lambda row: row["coverage"] is not None)
    worst = judged.sorted_by("coverage").first(_PARAMETERS_SHOWN)
    title = f"Parameters with the least coverage, of {len(result.parameters)}"
    show_table(
        worst.labelled(parameter=title, coverage="95% coverage"), "parameter", *RECOVERY_SHOWN
    )
    show_findings(result)
