"""What the diagnostics' results share."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from lithodes.results import Assessment, Case, Finding, Result, Table
from lithodes.results.stacking import prefixed

BASE = "base"
"""Leads the names of the base fit's tables, which come last."""


@dataclass(frozen=True)
class AboutFits(Result):
    """Whatever is serious in a result that it holds is among its own findings too."""

    def holds(self) -> Iterable[tuple[str, Result]]:
        """Each with the name that leads its findings. The base fit's stay as they are."""
        return ()

    def _said_of(self, finding: Finding, name: str) -> Finding:
        return finding.about(name)

    def _inherited(self) -> Iterator[Finding]:
        unnamed = {one for name, held in self.holds() if not name for one in held.findings}
        for name, held in self.holds():
            for one in held.serious_findings:
                yield one if one in unnamed else self._said_of(one, name)

    def __post_init__(self, said_before: tuple[str, ...]) -> None:
        # Those that a stored result has already are not doubled, since equal findings merge.
        super().__post_init__(said_before)
        vars(self)["findings"] = (*self.findings, *self._inherited())
        super().__post_init__(())


@dataclass(frozen=True)
class Diagnostic(AboutFits):
    base: Assessment

    def holds(self) -> Iterable[tuple[str, Result]]:
        return [("", self.base)]

    def further(self) -> Iterator[Table]:
        return prefixed(BASE, self.base.every_table())

    @property
    def own_findings(self) -> tuple[Finding, ...]:
        """Those that the base fit does not have too."""
        return tuple(one for one in self.findings if one not in self.base.findings)

    @property
    def title(self) -> str:
        return self.base.title

    @property
    def is_simulated(self) -> bool:
        # A review of real data has the note of its simulation test among its findings.
        return self.base.is_simulated or bool(getattr(self, "simulated", False))


def series_case(path: str, detail: str = "") -> Case:
    """For a finding that lists series by their paths, such as `indices.survey`."""
    table, _, series = path.partition(".")
    return Case(f"{path} ({detail})" if detail else path, table, series or None)
