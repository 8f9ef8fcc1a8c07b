"""Peels, jitters, profiles and simulation tests as a person reads them."""

from collections.abc import Sequence
from dataclasses import asdict
from typing import TYPE_CHECKING

from lithodes.results import Assessment
from lithodes.results.tables import figure
from lithodes_services.cli.output import print_table
from lithodes_services.cli.views.assessment import show_heading, show_remarks

if TYPE_CHECKING:
    from lithodes.diagnostics.jitter.results import Jitter
    from lithodes.diagnostics.profile.results import Profile
    from lithodes.diagnostics.retro.results import Retrospective
    from lithodes.diagnostics.self_test.results import Recovery, SelfTest

_PARAMETERS_SHOWN = 10
_LEAST_CHANGE_SHOWN = 5e-4
_LABELS = {"mmb": "MMB", "b_msy": "B_MSY", "status": "MMB / B_MSY", "f_msy": "F_MSY", "ofl": "OFL"}


def _number(value: float | None, form: str) -> str:
    return "" if value is None else format(value, form)


def _outcome(converged: bool, failure: str) -> str:
    return "FAILED" if failure else "yes" if converged else "NO"


def _show_base(base: Assessment) -> None:
    show_heading(base.stock, base.simulated)
    outcome = "converged" if base.converged else "DID NOT CONVERGE"
    print(f"The base fit {outcome}, with an objective of {base.objective:,.3f}.\n")


def _show_warnings(base: Assessment, warnings: Sequence[str]) -> None:
    show_remarks([*warnings, *(f"Base fit: {one}" for one in base.warnings)], ())


def _show_better(result: "Jitter | Profile") -> None:
    if result.found_better:
        print(result.warnings[0])
        print("Run this again with --json > best.json, then give assess --start best.json.\n")


def show_retro(result: "Retrospective") -> None:
    base, unit = result.base, result.base.biomass_unit
    _show_base(base)
    rho, of_recruits = (
        _number(one, ".3f") or "unknown" for one in (result.mohns_rho, result.recruitment_rho)
    )
    print(f"Mohn's rho: {rho} for MMB, {of_recruits} for recruitment.\n")
    full = {one.year: one.value for one in base.mmb}
    headers = ("Peel", "Last year", "Converged", f"MMB ({unit})", "Base fit", "Difference")
    print_table(
        (*headers, "Tier", "B_MSY", "OFL"),
        [
            (
                *(str(one.peel), str(one.last_year), _outcome(one.converged, one.failure)),
                figure(one.mmb[-1].value if one.mmb else None),
                figure(full[one.last_year]),
                _number(one.relative_difference, "+.1%"),
                *((own.tier, figure(own.b_msy), figure(own.ofl)) if (own := one.advice) else ()),
            )
            for one in result.peels
        ],
        numeric=(0, 3, 4, 5, 7, 8),
    )
    peels_by_remark: dict[str, list[str]] = {}
    for one in result.peels:
        for remark in (*one.warnings, *(f"Leaves out {name}." for name in one.dropped)):
            peels_by_remark.setdefault(remark, []).append(str(one.peel))
    _show_warnings(base, result.warnings)
    show_remarks((), [f"Peel {', '.join(at)}: {text}" for text, at in peels_by_remark.items()])


def show_jitter(result: "Jitter") -> None:
    base = result.base
    _show_base(base)
    _show_better(result)
    converged = sum(one.converged for one in result.runs)
    print(
        f"{converged} of {len(result.runs)} runs converged "
        f"(sd {result.sd:g}, seed {result.seed}).\n"
    )
    print_table(
        (
            *("Minimum", "Objective", "Above base", "Runs"),
            *(f"MMB {base.mmb[-1].year} ({base.biomass_unit})", "B_MSY", "OFL", "Differs most in"),
        ),
        [
            (
                *(str(at), f"{one.objective:,.3f}", f"{one.above_base:+,.3f}", str(one.count)),
                *(figure(one.mmb), figure(one.b_msy), figure(one.ofl)),
                "(the base fit)" if one.is_base else one.differs_most[0],
            )
            for at, one in enumerate(result.minima, start=1)
        ],
        numeric=range(7),
    )
    doubts = [
        f"Minimum {at}: {doubt}"
        for at, one in enumerate(result.minima, start=1)
        for doubt in one.warnings
        if not one.is_base
    ]
    _show_warnings(base, [*result.warnings[result.found_better :], *doubts])


def show_profile(result: "Profile") -> None:
    base, name = result.base, _LABELS.get(result.over, result.over)
    _show_base(base)
    _show_better(result)
    error = f" (SE {figure(result.base_se, 3)})" if result.base_se else ""
    lower, upper = (figure(end) or "no end" for end in (result.lower, result.upper))
    print(
        f"{name}{f' ({result.unit})' if result.unit else ''} is "
        f"{'fixed at ' if result.fixed else ''}{figure(result.base_value)}{error} in the base fit. "
        f"The best value is {figure(result.best_value)}, and the 95% interval {lower} to {upper}.\n"
    )
    parts = [asdict(one.likelihood) if one.likelihood else {} for one in result.points]
    sound = [own for own, one in zip(parts, result.points, strict=True) if one.converged]
    least = {
        component: min(values)
        for component in asdict(base.likelihood)
        if (values := [one[component] for one in sound])
        and max(values) - min(values) > _LEAST_CHANGE_SHOWN
    }
    print("The total is above the best fit's, and each component above its own least.")
    print_table(
        ("Value", "Converged", "Total", *least, f"MMB ({base.biomass_unit})", "OFL"),
        [
            (
                *(figure(one.value), _outcome(one.converged, one.failure)),
                _number(one.above_best, "z.3f"),
                *(f"{own[key] - low:z.3f}" if own else "" for key, low in least.items()),
                *(figure(one.mmb), figure(one.ofl)),
            )
            for one, own in zip(result.points, parts, strict=True)
        ],
        numeric=(0, *range(2, 5 + len(least))),
    )
    _show_warnings(base, result.warnings[result.found_better :])


def show_self_test(result: "SelfTest") -> None:
    base = result.base
    _show_base(base)
    converged = sum(one.converged for one in result.runs)
    print(
        f"SIMULATED DATA, with the base fit as the truth. {converged} of {len(result.runs)} refits "
        f"converged (seed {result.seed}). Biomass is in {base.biomass_unit}.\n"
    )
    _show_recoveries("Quantity", result.quantities)
    judged = [one for one in result.parameters if one.coverage is not None]
    if judged:
        worst = sorted(judged, key=lambda one: one.coverage or 0)[:_PARAMETERS_SHOWN]
        _show_recoveries(f"Parameters with the least coverage, of {len(result.parameters)}", worst)
    _show_warnings(base, result.warnings)


def _show_recoveries(title: str, recoveries: Sequence["Recovery"]) -> None:
    print_table(
        (title, "Truth", "Bias", "Its SE", "Relative", "SD", "Mean SE", "95% coverage"),
        [
            (
                f"{_LABELS[one.name]} {one.year}" if one.year is not None else one.name,
                *(figure(one.truth, 4), figure(one.bias, 2), figure(one.bias_se, 2)),
                _number(one.relative_bias, "+.1%"),
                *(figure(one.sd, 3), figure(one.mean_se, 3), _number(one.coverage, ".0%")),
            )
            for one in recoveries
        ],
        numeric=range(1, 8),
    )
