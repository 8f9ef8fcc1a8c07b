"""The projection file: reference years, the control rule, and settings for projections."""

from dataclasses import dataclass

from lithodes.gmacs.data_file import DataFile
from lithodes.gmacs.tokens import END_MARK, Cell, Cells, Reader
from lithodes.gmacs.versions import Layout

REFERENCE_YEARS = {
    **dict.fromkeys(("recruitment", "sex ratio", "F", "M", "seasons"), ("first", "last")),
    **{"growth": ("year",), "selectivity": ("first", "last")},
}
RULE = ("target SPR", "tier", "alpha", "beta", "gamma", "ABC multiplier", "yield curve")
RECRUITMENT = (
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
    last_year: Cell | None
    """Of the projection. GMACS 3 gives its length in `gmacs.dat`."""
    compute_mey: bool


def _years(reader: Reader, purpose: str) -> dict[str, list[Cell]]:
    return {
        name: list(reader.row(f"{purpose} years of {name}", columns).values())
        for name, columns in REFERENCE_YEARS.items()
    }


def read_projection_file(reader: Reader, data: DataFile, layout: Layout) -> ProjectionFile:
    fleets, has_economics = data.fleet_names, layout.since(Layout.ECONOMIC_YIELD)
    with reader.tracing_faults():
        compute_msy = reader.cell("compute MSY")
        compute_msy.whole(0, 1)
        compute_mey = has_economics and reader.cell("compute MEY").whole(0, 1)
        f_is_fixed = reader.each("fixed future F", fleets)
        reference_years = _years(reader, "reference")
        rule = {name: reader.cell(name) for name in RULE}
        # The rest steers GMACS's projections from MCMC draws, and has no bearing on the OFL.
        last_year = None
        if not layout.since(Layout.DIMENSIONS_FIRST):
            last_year = reader.cell("last projection year")
            last_year.whole(0, 9999)
        reader.cell("projection type").whole(1, 3 if has_economics else 2)
        reader.cells("projected F", reader.count("number of strategies"))
        for name in ("bycatch in projections", "replicates", "fixed B_MSY"):
            reader.cell(name)
        _years(reader, "projection")
        recruitment = {name: reader.cell(name) for name in RECRUITMENT}
        reader.each("apply", ["the control rule", "the state strategy"])
        reader.cells("state strategy parameters", reader.count("number of state parameters"))
        # 2.20.40 reads these even where no MEY is asked for.
        if compute_mey or (has_economics and reader.peek(3)[2:] != [str(END_MARK)]):
            reader.cells("prices", data.dimensions.classes)
            reader.each("days per unit of F", fleets)
            reader.each("cost per day", fleets)
            reader.cell("stock-recruit option for MEY")
        reader.each("limit", ["draws", "diagnostics"])
        reader.end()
    return ProjectionFile(
        compute_msy, f_is_fixed, reference_years, rule, recruitment, last_year, bool(compute_mey)
    )
