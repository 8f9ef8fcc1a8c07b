"""An assessment as a person reads it: the advice first, then the verdict and its grounds."""

from dataclasses import asdict

from lithodes.results import Advice, Assessment
from lithodes_services.cli.output import figure, print_json, print_table

_RECENT_YEARS = 5


def show_assessment(result: Assessment, as_json: bool) -> None:
    if as_json:
        print_json(asdict(result))
        return
    print(result.stock)
    if result.simulated:
        print("DEMONSTRATION, NOT ADVICE: some of these data are simulated.")
    print(_verdict(result), end="\n\n")
    if result.advice:
        _show_advice(result.advice, result.biomass_unit)
    recent = [
        (str(one.year), figure(one.value), figure(one.se, 3)) for one in result.mmb[-_RECENT_YEARS:]
    ]
    print_table(("Year", f"MMB ({result.biomass_unit})", "SE"), recent, numeric=(1, 2))
    parts = {**asdict(result.likelihood), "objective": result.objective}
    print_table(
        ("Negative log-likelihood", ""),
        [(name, f"{value:,.3f}") for name, value in parts.items()],
        numeric=(1,),
    )
    for label, remarks in (("Warning", result.warnings), ("Note", result.notes)):
        for remark in remarks:
            print(f"{label}: {remark}")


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
    def row(
        name: str, value: float | None, se: float | None, own_unit: str, digits: int = 5
    ) -> tuple[str, ...]:
        return name, figure(value, digits) or "unknown", figure(se, 3), own_unit

    print_table(
        (f"Advice for {advice.year}, Tier {advice.tier}", "Value", "SE", "Unit"),
        [
            row("OFL", advice.ofl, advice.ofl_se, unit),
            row("ABC", advice.abc, None, unit),
            row("Maximum ABC (P*)", advice.max_abc, None, unit),
            row("MMB at F_OFL", advice.mmb, None, unit),
            row("B_MSY", advice.b_msy, advice.b_msy_se, unit),
            row("MSST", advice.msst, None, unit),
            row("MMB / B_MSY", advice.status, advice.status_se, "", 4),
            row("F_MSY", advice.f_msy, advice.f_msy_se, "per year", 4),
            row("F_OFL", advice.f_ofl, None, "per year", 4),
        ],
        numeric=(1, 2),
    )
    print_table(
        ("Fleet", "F_OFL", f"OFL ({unit})", "SE", "Retained"),
        [
            (
                one.fleet,
                figure(one.f_ofl, 4),
                figure(one.ofl),
                figure(one.ofl_se, 3),
                figure(one.retained),
            )
            for one in advice.fleets
        ],
        numeric=(1, 2, 3, 4),
    )
