"""What the search for a fit's minimum did, and the minima that it met."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from lithodes.results.tables import Column, Table


@dataclass(frozen=True)
class FoundMinimum:
    objective: float
    ofl: float | None
    b_msy: float | None
    reported: bool
    """The assessment is at this minimum."""
    doubt: str
    """Why it is not to be believed. Empty if there is no reason."""
    mmb: float
    """In the last fitted year."""
    descents: int
    """How many ended here."""
    reached_by: str
    """The first of them."""
    differs_most: tuple[str, ...] = ()
    """The parameters that are furthest from the reported estimates, in standard errors."""
    fits_better: str = ""
    """The likelihood term that gains most over the reported fit's."""


@dataclass(frozen=True)
class Search:
    mode: str
    paths: int
    """The ways down that were compared first."""
    paths_agreed: bool
    descents: int
    gradients: int
    """The work beyond the first descent."""
    budget: int
    """In gradients. No round of moves begins once it is spent."""

    @property
    def statement(self) -> str:
        ended = "the same minimum" if self.paths_agreed else "different minima"
        paths = f"{self.paths} different paths reached {ended}"
        if self.descents == self.paths:
            return f"{paths}."
        return (
            f"{paths}, and the search went on to {self.descents} descents "
            f"({self.gradients:,} gradients; no round begins after {self.budget:,})."
        )


def search_tables(
    search: Search | None, minima: Sequence[FoundMinimum], unit: str
) -> Iterator[Table]:
    yield Table.of(
        "search",
        "How the minimum was looked for.",
        [search] if search else [],
        mode=Column("Search", type="text", about="auto or full."),
        paths=Column("Paths", type="integer", about="How many ways down were compared first."),
        paths_agreed=Column("Paths agreed", type="logical", about="They all reached one minimum."),
        descents=Column("Descents", type="integer", about="How many descents were made in all."),
        gradients=Column(
            "Gradients",
            type="integer",
            about="The work beyond the first descent, in gradients worked out.",
        ),
        budget=Column(
            "Budget",
            type="integer",
            about="The gradients after which no new round of the search begins.",
        ),
    )
    reported = next((one.objective for one in minima if one.reported), 0.0)
    yield Table.of(
        "found_minima",
        "The minima that the fit met, lowest first, with MMB in the last fitted year and advice.",
        minima,
        objective=Column("Objective", form=",.3f"),
        above_reported=Column(
            "Above the reported",
            form="+,.2f",
            of=lambda o: o.objective - reported,
            about="Its objective less that of the reported minimum.",
        ),
        reported=Column("Reported", type="logical", about="The assessment is at this minimum."),
        mmb=Column("MMB", unit),
        b_msy=Column("B_MSY", unit),
        ofl=Column("OFL", unit),
        descents=Column("Descents", type="integer", about="How many descents ended here."),
        reached_by=Column("First reached by", type="text", about="The first of them."),
        differs_most=Column("Differs most in", of=lambda one: ", ".join(one.differs_most)),
        fits_better=Column(
            "Fits better",
            type="text",
            about="The likelihood term that gains most over the reported fit's.",
        ),
        doubt=Column("Doubt", type="text", about="Why it is implausible, if it is."),
    )
