"""What a calculation has to say about its own result. docs/reference/findings.md explains them."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Literal, NamedTuple, Self, TypeAlias, final, get_args

Severity: TypeAlias = Literal["note", "doubt", "serious"]
"""How the input was understood; worth a look; or the advice is probably wrong."""

MOST_LISTED = 8
SIMULATED_DATA = "simulated_data"
TERM_ASSUMED = "term_assumed"
UNCLASSIFIED = "unclassified"
UNITS_MISLABELLED = "units_mislabelled"


@final
@dataclass(frozen=True)
class Finding:
    """Programs go by the code, which is stable. The message may be reworded."""

    code: str
    severity: Severity
    message: str
    table: str | None = None
    """With the series and year, its place in the data, as far as it has a single one."""
    series: str | None = None
    year: int | None = None

    def __post_init__(self) -> None:
        # A misspelt "serious" would pass --strict.
        if self.severity not in get_args(Severity):
            raise ValueError(f"a finding is a note, a doubt or serious, not {self.severity!r}")

    def __str__(self) -> str:
        return self.message

    @property
    def is_serious(self) -> bool:
        return self.severity == "serious"

    def about(self, subject: str) -> Self:
        """The same finding, said of one part of a stock or one fit among many."""
        return replace(self, message=f"{subject}: {self.message}")


def as_findings(remarks: Iterable[Finding | str]) -> tuple[Finding, ...]:
    """A bare sentence, from a plugin or from a run that 0.1.0 stored, is a doubt."""
    return tuple(
        Finding(UNCLASSIFIED, "doubt", one) if isinstance(one, str) else one for one in remarks
    )


class Case(NamedTuple):
    """One of several things that a finding names."""

    words: str
    table: str | None = None
    series: str | None = None
    year: int | None = None


def doubts_units(findings: Iterable[Finding]) -> bool:
    """Nothing may then be converted by the labels of the stock's units."""
    return any(one.code == UNITS_MISLABELLED for one in findings)


def about_cases(
    code: str, severity: Severity, lead: str, cases: Iterable[Case | str], most: int = MOST_LISTED
) -> list[Finding]:
    """One finding that lists the cases, placed as far as they share a place; or none."""
    each = list(dict.fromkeys(Case(one) if isinstance(one, str) else one for one in cases))
    if not each:
        return []
    words, *places = zip(*each, strict=True)
    place = (own[0] if len(set(own)) == 1 else None for own in places)
    return [Finding(code, severity, f"{lead}: {listed(dict.fromkeys(words), most)}.", *place)]


def listed(items: Iterable[object], most: int = MOST_LISTED) -> str:
    """The first few, and a count of the rest."""
    words = list(map(str, items))
    rest = f" and {len(words) - most} more" if len(words) > most else ""
    return ", ".join(words[:most]) + rest
