"""The columns that the diagnostics' tidy tables share."""

from collections.abc import Iterable

from lithodes.results import Column, ParameterEstimate, Table
from lithodes.results.tables import PER_YEAR

LABELS = {
    "ofl": "OFL",
    "abc": "ABC",
    "max_abc": "Maximum ABC",
    "retained_ofl": "Retained OFL",
    "mmb": "MMB",
    "b_msy": "B_MSY",
    "msst": "MSST",
    "status": "MMB / B_MSY",
    "f_msy": "F_MSY",
    "f_ofl": "F_OFL",
}
"""Of the fields of `Advice`."""

CONVERGED, FAILURE = Column("Converged"), Column("Failure")
OBJECTIVE, SEED = Column("Objective", form=",.3f"), Column("Seed", form="d")
MAX_GRADIENT = Column("Largest gradient", form=".1e")
FINDING = {"code": Column("Code"), "severity": Column("Severity"), "message": Column("Message")}

RECOVERY_SHOWN = ("truth", "bias", "bias_se", "relative_bias", "sd", "mean_se", "coverage")
MARGINAL_SHOWN = ("estimate", "median", "q025", "q975", "sd", "r_hat", "ess_bulk", "ess_tail")
"""Of a simulation test's and a posterior's many columns, those that a person is shown."""


def unit_of(quantity: str, biomass_unit: str) -> str:
    return {"status": "", "f_msy": PER_YEAR, "f_ofl": PER_YEAR}.get(quantity, biomass_unit)


def with_unit(quantity: str, biomass_unit: str) -> str:
    """As "OFL (t)"."""
    return Column(LABELS[quantity], unit_of(quantity, biomass_unit)).heading


def quantities(biomass_unit: str, *names: str, within: str = "") -> dict[str, Column]:
    """`within` is the path to the object that holds them, as "advice."."""
    return {
        name: Column(LABELS[name], unit_of(name, biomass_unit), of=within + name) for name in names
    }


def best_parameters(estimates: Iterable[ParameterEstimate]) -> Table:
    return Table.of(
        "best_parameters",
        "The parameters of the best fit found. As a file, they can be given to --start.",
        estimates,
        parameter=Column("Parameter", of="name"),
        value=Column("Estimate", about="The parameter's value in that fit."),
    )
