"""What a review is asked, and what it returns."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from itertools import takewhile
from typing import Annotated

from pydantic import Field

from lithodes.diagnostics.columns import SEED
from lithodes.diagnostics.jitter.results import MAX_RUNS, Jitter
from lithodes.diagnostics.posterior.results import Posterior
from lithodes.diagnostics.profile.results import MAX_POINTS, Profile
from lithodes.diagnostics.residuals.results import Residuals
from lithodes.diagnostics.result import BASE, Diagnostic
from lithodes.diagnostics.retro.results import MAX_PEELS, Retrospective
from lithodes.diagnostics.reweighting.results import Reweighting
from lithodes.diagnostics.self_test.results import SelfTest
from lithodes.fitting.batches.settings import BatchSettings
from lithodes.kinds.settings import Seed
from lithodes.results import Column, Finding, Result, Table
from lithodes.results.stacking import prefixed, stacked

MAX_PROFILES = 20
PART_NAMES = {
    "residuals": "Residuals",
    "reweighting": "Francis weights",
    "retro": "Retrospective",
    "jitter": "Jitter",
    "profiles": "Profile over {over}",
    "self_test": "Simulation test",
    "posterior": "MCMC",
}
"""As the checklist says them, by their fields."""


def said_of_part(finding: Finding, name: str) -> Finding:
    """The advice is the base fit's, and is none the worse if a fit with other weights is wrong."""
    if finding.is_serious and name == PART_NAMES["reweighting"]:
        finding = replace(finding, severity="doubt")
    return finding.about(name)


class ReviewSettings(BatchSettings):
    """A count of zero leaves its part out."""

    peels: Annotated[int, Field(ge=0, le=MAX_PEELS)] = 10
    jitters: Annotated[int, Field(ge=0, le=MAX_RUNS)] = 30
    profiles: Annotated[tuple[str, ...], Field(max_length=MAX_PROFILES)] = ()
    """Beside the one over MMB: parameters' names, or `ofl`."""
    points: Annotated[int, Field(ge=0, le=MAX_POINTS)] = 9
    """Of each profile."""
    reweight: bool = True
    simulations: Annotated[int, Field(ge=0, le=MAX_RUNS)] = 0
    draws: Annotated[int, Field(ge=0)] = 0
    """Of MCMC, from each chain."""
    seed: Seed = 0


@dataclass(frozen=True)
class Check:
    """One line of the checklist."""

    name: str
    outcome: str
    """`ok`; `look`, where a reviewer would ask more; or `failed`, where the part has no result."""
    finding: str


@dataclass(frozen=True)
class Review(Diagnostic):
    """A part is None if it was left out, or if it failed, as its check then says."""

    seed: int
    checks: tuple[Check, ...]
    residuals: Residuals | None
    reweighting: Reweighting | None
    retro: Retrospective | None
    jitter: Jitter | None
    profiles: tuple[Profile, ...]
    self_test: SelfTest | None
    posterior: Posterior | None
    warnings: tuple[str, ...] = ()
    """Those of every part. Of the base fit's, only the serious ones are here."""

    def parts(self) -> Iterator[tuple[str, Diagnostic]]:
        """Those that it has, each with its field."""
        for field in PART_NAMES:
            held = self.profiles if field == "profiles" else [getattr(self, field)]
            yield from ((field, one) for one in held if one)

    def holds(self) -> Iterable[tuple[str, Result]]:
        named = ((PART_NAMES[field].format_map(vars(one)), one) for field, one in self.parts())
        return [*super().holds(), *named]

    def _said_of(self, finding: Finding, name: str) -> Finding:
        return said_of_part(finding, name)

    def tidy(self) -> Iterator[Table]:
        yield Table.of(
            "checks",
            "The reviewer's checklist. LOOK marks what a reviewer would ask more about.",
            self.checks,
            check=Column("Check", of="name", type="text", about="The part of the review."),
            outcome=Column(
                "Outcome",
                of=lambda one: one.outcome.upper(),
                type="text",
                about="OK, LOOK, or FAILED if the part has no result.",
            ),
            finding=Column("Finding", type="text", about="What it found, in a sentence."),
        )
        yield Table.of("summary", "The seed of every part.", [self], seed=SEED)

    def further(self) -> Iterator[Table]:
        """Each part's tables, under its name. Those of several profiles are stacked."""
        alike: dict[str, list[Table]] = {}
        for field, part in self.parts():
            # A simulation test's rows must say so, even in a review of real data.
            own = takewhile(lambda one: not one.name.startswith(f"{BASE}_"), part.labelled_tables())
            for table in prefixed("profile" if field == "profiles" else field, own):
                alike.setdefault(table.name, []).append(table)
        yield from map(stacked, alike.values())
        yield from super().further()
