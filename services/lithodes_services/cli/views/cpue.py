"""CPUE results as a person reads them: the answer first, then its grounds."""

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING

from lithodes.results.tables import figure
from lithodes_services.cli.output import print_table

if TYPE_CHECKING:
    from lithodes.kinds.cpue import results


def _table(headers: Sequence[str], rows: Iterable[Sequence[str]], words: int = 1) -> None:
    if rows := list(rows):
        print_table(headers, rows, numeric=range(words, len(headers)))


def _fixed(value: float | None, decimals: int = 3) -> str:
    return "" if value is None else f"{value:,.{decimals}f}"


def _small(value: float | None) -> str:
    return "" if value is None else f"{value:.4g}"


def _account(dropped: Sequence["results.Dropped"], warnings: Sequence[str]) -> None:
    _table(
        ("Step", "Why rows were dropped", "Rows", "Left"),
        ((one.step, one.reason, f"{one.rows:,}", f"{one.rows_left:,}") for one in dropped),
        words=2,
    )
    for warning in warnings:
        print(f"Warning: {warning}")


def show_cleaned(result: "results.Cleaned") -> None:
    print(f"Kept {result.rows_kept:,} of {result.rows_read:,} rows.\n")
    _account(result.dropped, result.warnings)


def show_index(result: "results.StandardizedIndex") -> None:
    spread = {"theta": result.theta, "sigma": result.sigma}
    print(f"{'' if result.converged else 'DID NOT CONVERGE: '}{' + '.join(result.terms)}")
    print(
        f"{result.family}, {result.rows_fitted:,} of {result.rows_read:,} rows, "
        + "".join(f"{name} {figure(value, 4)}, " for name, value in spread.items() if value)
        + f"AIC {result.aic:,.2f}, {result.deviance_explained:.1%} of deviance explained.\n"
    )
    _table(
        ("Year", "Index", "SE of log", "Lower", "Upper", "Nominal", "Rows"),
        (
            (
                str(one.year),
                *(_fixed(value, 4) for value in (one.value, one.se)),
                *map(_fixed, (one.lower, one.upper, one.nominal)),
                f"{one.rows:,}",
            )
            for one in result.index
        ),
    )
    _table(
        ("Criterion", "Step", "Value"),
        (
            (one.criterion, one.change, _fixed(one.value, 4 if one.criterion == "R2" else 2))
            for one in result.path
        ),
        words=2,
    )
    influence = {one.term: f"{one.overall:.1%}" for one in result.influence}
    _table(
        ("Term", "df", "GVIF^(1/2df)", "Influence"),
        (
            (one.term, str(one.df), _fixed(one.adjusted, 2), influence.get(one.term, ""))
            for one in result.inflation
        ),
    )
    residuals = result.residuals
    print(f"Quantile residuals have mean {residuals.mean:.3f} and SD {residuals.sd:.3f}.\n")
    _account(result.dropped, result.warnings)


def show_soak(result: "results.SoakStandardized") -> None:
    _table(
        ("Year", f"CPUE at {result.standard_days:g} days", "SE", "Nominal", "SE", "Rows"),
        (
            (
                str(one.year),
                *map(_fixed, (one.value, one.se, one.nominal, one.nominal_se)),
                f"{one.rows:,}",
            )
            for one in result.cpue
        ),
    )
    _table(
        ("Period", "Parameter", "Estimate", "SE"),
        (
            ("{}-{}".format(*period.years), one.name, figure(one.value), figure(one.se, 3))
            for period in result.periods
            for one in period.parameters
        ),
        words=2,
    )
    _account(result.dropped, result.warnings)


def show_depletion(result: "results.Catchabilities") -> None:
    _table(
        ("Year", "Intervals", "Catchability", "SE", "Initial abundance", "Adjusted R2", "P"),
        (
            (
                str(one.year),
                str(one.intervals),
                *map(_small, (one.catchability, one.catchability_se)),
                figure(one.initial_abundance),
                *map(_fixed, (one.adjusted_r2, one.p_value)),
            )
            for one in result.seasons
        ),
    )
    _table(
        ("Period", "Seasons used", "Mean catchability", "SE"),
        (
            (
                "{}-{}".format(*one.years),
                str(len(one.seasons_used)),
                *map(_small, (one.catchability, one.se)),
            )
            for one in result.periods
        ),
    )
    if result.ratio is not None:
        error = f" (SE of its logarithm {result.log_ratio_se:.3f})" if result.log_ratio_se else ""
        print(f"Catchability ratio, last period over the one before: {result.ratio:.4f}{error}\n")
    _account(result.dropped, result.warnings)
