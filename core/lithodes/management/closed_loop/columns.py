"""The columns of a closed loop's tables. Each takes the unit of biomass."""

from lithodes.management.projection.results import path_columns
from lithodes.results import YEAR, Column
from lithodes.results.tables import PER_YEAR

STRATEGY = Column("Strategy")
_RISKS = {
    "p_closed": Column(
        "Closed", form=".1%", about="The chance, from 0 to 1, that the TAC is zero in a year."
    ),
    "p_overfishing": Column(
        "Overfishing", form=".1%", about="The chance that the dead catch is over the true OFL."
    ),
    "p_over_ofl_set": Column(
        "Over the OFL set",
        form=".1%",
        about="The chance that it is over the OFL that the assessment gave.",
    ),
    "p_below_msst": Column("Under MSST", form=".1%"),
}


def strategy_columns(unit: str) -> dict[str, Column]:
    return {
        "strategy": STRATEGY,
        "catch": Column(
            "Mean catch", unit, 4, "catch.mean", about="The mean yearly retained catch."
        ),
        "catch_q05": Column(
            "Catch, 5%",
            unit,
            4,
            "catch.q05",
            about="The 5% quantile of the replicates' mean catches.",
        ),
        "catch_q95": Column("Catch, 95%", unit, 4, "catch.q95", about="Their 95% quantile."),
        "catch_gain": Column(
            "Gain on the first", unit, 3, about="The mean catch less the first strategy's."
        ),
        "catch_gain_se": Column(
            "SE of gain",
            unit,
            2,
            about="Its standard error, from the limited number of replicates.",
        ),
        "catch_variability": Column(
            "Variability",
            form=".1%",
            about="The mean change in catch from year to year, over the mean catch.",
        ),
        **_RISKS,
        "p_ever_below_msst": Column(
            "Ever under MSST",
            form=".1%",
            about="The share of replicates in which MMB is ever under MSST.",
        ),
        "final_status": Column(
            "Final MMB / B_MSY",
            form=".2f",
            of="final_status.median",
            about="The median of true MMB over true B_MSY in the last year.",
        ),
        "refits": Column("Refits", type="integer", about="How many refits were tried."),
        "failed_refits": Column("Failed", type="integer", about="How many gave no advice."),
    }


def year_columns(unit: str) -> dict[str, Column]:
    return {
        **path_columns(unit),
        **_RISKS,
        "p_rebuilt": Column("Has reached B_MSY", form=".1%"),
        "mmb_error": Column(
            "Error in MMB",
            form="+z.1%",
            of="mmb_error.median",
            about="The assessment's MMB for the year before, over the truth, less 1.",
        ),
        "mmb_error_q05": Column(
            "Error, 5%", form="+z.1%", of="mmb_error.q05", about="The 5% quantile of that error."
        ),
        "mmb_error_q95": Column(
            "Error, 95%", form="+z.1%", of="mmb_error.q95", about="Its 95% quantile."
        ),
        "failed_refits": Column(
            "Failed refits",
            type="integer",
            about="How many of the refits for this year gave no advice.",
        ),
    }


def replicate_columns(unit: str) -> dict[str, Column]:
    return {
        "replicate": Column("Replicate", type="integer", about="The future's number, from 1."),
        "year": YEAR,
        "mmb": Column("MMB", unit),
        "b_msy": Column("B_MSY", unit),
        "true_ofl": Column("True OFL", unit, about="The OFL that the true stock would give."),
        "ofl": Column("OFL set", unit, about="The OFL that was set."),
        "tac": Column("TAC", unit, about="The total allowable catch that was set."),
        "retained": Column("Retained", unit, about="The directed fleets' retained catch."),
        "dead": Column("Dead catch", unit, about="Every fleet's retained catch and dead discards."),
        "f": Column(
            "F",
            PER_YEAR,
            3,
            about="The directed fishing mortality. It is blank for a stock made of parts.",
        ),
        "mmb_error": Column(
            "Error in MMB",
            form="+z.1%",
            about="The assessment's MMB for the year before, over the truth, less 1.",
        ),
        "failure": Column("Why the refit failed"),
    }
