"""An assessment as a person reads it: the advice first, then the verdict and its grounds."""

from collections.abc import Sequence
from dataclasses import asdict

from lithodes.results import Advice, Assessment, Determination, Step
from lithodes.results.tables import figure
from lithodes_services.cli.output import print_table

_RECENT_YEARS = 5


def show_heading(title: str, simulated: bool) -> None:
    print(title)
    if simulated:
        print("DEMONSTRATION, NOT ADVICE: some of these data are simulated.")


def show_remarks(warnings: Sequence[str], notes: Sequence[str]) -> None:
    for label, remarks in (("Warning", warnings), ("Note", notes)):
        for remark in remarks:
            print(f"{label}: {remark}")


def show_steps(steps: Sequence[Step]) -> None:
    rows = [(one.name, figure(one.value), one.unit, one.how) for one in steps]
    if rows:
        print_table(("Step", "Value", "Unit", "How"), rows, numeric=(1,))


def show_assessment(result: Assessment) -> None:
    show_heading(result.stock, result.simulated)
    if result.parameters or not result.converged:
        print(_verdict(result))
    print()
    if result.advice:
        _show_advice(result.advice, result.biomass_unit)
    if result.parts:
        _show_parts(result)
    if result.determination:
        _show_determination(result.determination, result.biomass_unit)
    _show_recent_years(result)
    if result.parameters:
        terms = {**asdict(result.likelihood), "objective": result.objective}
        rows = [(name, f"{value:,.3f}") for name, value in terms.items()]
        print_table(("Negative log-likelihood", ""), rows, numeric=(1,))
    show_remarks(result.warnings, result.notes)
    if result.fallback:
        print("\nFALLBACK, for comparison: ", end="")
        show_assessment(result.fallback)


def _show_recent_years(result: Assessment) -> None:
    f = {one.year: one.value for one in result.empirical_f}
    rows = [
        (str(one.year), figure(one.value), figure(one.se, 3), figure(f.get(one.year), 3))
        for one in result.mmb[-_RECENT_YEARS:]
    ]
    headers = ("Year", f"MMB ({result.biomass_unit})", "SE", *(["Empirical F"] if f else []))
    if rows:
        print_table(headers, [row[: len(headers)] for row in rows], numeric=(1, 2, 3))


def _show_parts(result: Assessment) -> None:
    print_table(
        ("Part", "Tier", f"OFL ({result.biomass_unit})", "ABC", "MMB / B_MSY", "F_OFL"),
        [
            (
                part.stock,
                own.tier,
                *(figure(own.ofl), figure(own.abc), figure(own.status, 4), figure(own.f_ofl, 4)),
            )
            for part in result.parts
            if (own := part.advice)
        ],
        numeric=(2, 3, 4, 5),
    )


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
        f"{len(result.parameters)} parameters, largest gradient {result.max_gradient:.1e}, "
        f"Hessian {hessian}."
    )


def _show_advice(advice: Advice, unit: str) -> None:
    rows = [
        ("OFL", advice.ofl, advice.ofl_se, unit),
        ("ABC", advice.abc, None, unit),
        ("Maximum ABC (P*)", advice.max_abc, None, unit),
        ("MMB", advice.mmb, None, unit),
        ("B_MSY", advice.b_msy, advice.b_msy_se, unit),
        ("MSST", advice.msst, None, unit),
        ("MMB / B_MSY", advice.status, advice.status_se, ""),
        ("F_MSY", advice.f_msy, advice.f_msy_se, "per year"),
        ("F_OFL", advice.f_ofl, None, "per year"),
        *(
            (f"OFL, {one.probability * 100:g}% quantile", one.value, None, unit)
            for one in advice.ofl_quantiles
        ),
    ]
    print_table(
        (f"Advice for {advice.year}, Tier {advice.tier}", "Value", "SE", "Unit"),
        [
            (name, figure(value, 5 if own == unit else 4) or "unknown", figure(se, 3), own)
            for name, value, se, own in rows
            if value is not None or name == "ABC"
        ],
        numeric=(1, 2),
    )
    show_steps(advice.steps)
    fleets = [
        (
            one.fleet,
            *(figure(one.f_ofl, 4), figure(one.ofl), figure(one.ofl_se, 3), figure(one.retained)),
        )
        for one in advice.fleets
    ]
    if fleets:
        headers = ("Fleet", "F_OFL", f"OFL ({unit})", "SE", "Retained")
        print_table(headers, fleets, numeric=(1, 2, 3, 4))
