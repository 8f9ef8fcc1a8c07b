"""CPUE results as a person reads them: the answer first, then its grounds."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from lithodes.results import Result
from lithodes.results.tables import figure
from lithodes_services.cli.views.layout import show_caveats, show_heading, show_remarks, show_table

if TYPE_CHECKING:
    from lithodes.records.cpue import results
    from lithodes.survey.spatial.results import SpatialIndex


def _show_account(result: Result, notes: Sequence[str] = ()) -> None:
    show_table(
        result.table("dropped").labelled(reason="Why rows were dropped").without("first_lines")
    )
    show_remarks(result.findings, notes)


def show_cleaned(result: "results.Cleaned") -> None:
    show_heading(
        f"Kept {result.rows_kept:,} of {result.rows_read:,} rows.",
        result.is_simulated,
        result.findings,
    )
    print()
    _show_account(result)


def show_index(result: "results.StandardizedIndex") -> None:
    spread = {name: getattr(result, name) for name in ("theta", "sigma", "power", "phi")}
    residuals = result.residuals
    verdict = "" if result.converged else "DID NOT CONVERGE: "
    show_heading(verdict + result.formula, result.is_simulated, result.findings)
    print(
        f"{result.family}, {result.rows_fitted:,} of {result.rows_read:,} rows, "
        + "".join(f"{name} {figure(value, 4)}, " for name, value in spread.items() if value)
        + f"AIC {result.aic:,.2f}, {result.deviance_explained:.1%} of deviance explained.\n"
    )
    show_table(result.table("index"), "year", "value", "se", "lower", "upper", "nominal", "rows")
    show_table(result.table("parts"))
    show_table(result.table("smooths"))
    show_table(result.selection_in_words())
    show_table(result.table("terms").without("gvif"))
    print(f"Quantile residuals have mean {residuals.mean:.3f} and SD {residuals.sd:.3f}.\n")
    _show_account(result)


def show_spatial_index(result: "SpatialIndex") -> None:
    verdict = "Converged" if result.converged else "DID NOT CONVERGE"
    show_heading(
        f"{verdict}: {' + '.join(result.terms)} + the two fields",
        result.is_simulated,
        result.findings,
    )
    print(
        f"{result.family}, {result.rows_fitted:,} of {result.rows_read:,} rows, "
        f"{len(result.vertices):,} vertices, objective {result.objective:,.3f}.\n"
    )
    show_table(result.table("index"), "year", "value", "se", "bias_corrected", "nominal", "rows")
    show_table(result.table("parameters"))
    show_table(result.table("smooths").without("part"))
    _show_account(result, result.notes)


def _show_rows(result: "results.SoakStandardized | results.Catchabilities") -> None:
    used = result.rows_read - sum(one.rows for one in result.dropped)
    print(f"Used {used:,} of {result.rows_read:,} rows.\n")


def show_soak(result: "results.SoakStandardized") -> None:
    show_caveats(result.is_simulated, result.findings)
    standard = f"CPUE at {result.standard_days:g} days"
    show_table(result.table("cpue").labelled(value=standard).without_units())
    show_table(result.table("parameters"))
    _show_rows(result)
    _show_account(result)


def show_depletion(result: "results.Catchabilities") -> None:
    show_caveats(result.is_simulated, result.findings)
    show_table(result.table("seasons"))
    show_table(result.table("periods").without("first_year", "last_year"))
    if result.ratio is not None:
        error = f" (SE of its logarithm {result.log_ratio_se:.3f})" if result.log_ratio_se else ""
        print(f"Catchability ratio, last period over the one before: {result.ratio:.4f}{error}\n")
    _show_rows(result)
    _show_account(result)
