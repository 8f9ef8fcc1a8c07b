"""The projection file: reference years, the control rule, and settings for projections."""

from dataclasses import dataclass

from lithodes.gmacs.tokens import Cell, Cells, Reader

_RULE = ("target SPR", "tier", "alpha", "beta", "gamma", "ABC multiplier", "yield curve")
_RECRUITMENT = (
    *("stock-recruit option", "age at recruitment", "first year to resample"),
    *("last year to resample", "mean recruitment", "sigma R", "rho", "first deviation"),
)


@dataclass(frozen=True)
class ProjectionFile:
    compute_msy: Cell
    f_is_fixed: list[Cell]
    reference_years: dict[str, list[Cell]]
    """A first and a last year for each thing that is averaged; one year for growth."""
    rule: Cells
    recruitment: Cells


def _years(reader: Reader, purpose: str) -> dict[str, list[Cell]]:
    both = ("first", "last")
    wanted = dict.fromkeys(("recruitment", "sex ratio", "F", "M", "seasons"), both)
    return {
        name: list(reader.row(f"{purpose} years of {name}", columns).values())
        for name, columns in {**wanted, "growth": ("year",), "selectivity": both}.items()
    }


def read_projection_file(reader: Reader, fleets: list[str]) -> ProjectionFile:
    with reader.tracing_faults():
        compute_msy = reader.cell("compute MSY")
        compute_msy.whole(0, 1)
        f_is_fixed = reader.each("fixed future F", fleets)
        reference_years = _years(reader, "reference")
        rule = {name: reader.cell(name) for name in _RULE}
        # The rest steers GMACS's projections from MCMC draws, and has no bearing on the OFL.
        reader.cell("last projection year").whole(0, 9999)
        reader.cell("projection type").whole(1, 2)
        reader.cells("projected F", reader.count("number of strategies"))
        for name in ("bycatch in projections", "replicates", "fixed B_MSY"):
            reader.cell(name)
        _years(reader, "projection")
        recruitment = {name: reader.cell(name) for name in _RECRUITMENT}
        reader.each("apply", ["the control rule", "the state strategy"])
        reader.cells("state strategy parameters", reader.count("number of state parameters"))
        reader.each("limit", ["draws", "diagnostics"])
        reader.end()
    return ProjectionFile(compute_msy, f_is_fixed, reference_years, rule, recruitment)
