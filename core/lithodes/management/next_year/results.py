"""What opening a year did, and what it left for the author."""

from dataclasses import dataclass

from lithodes.results.result import HasFindings


@dataclass(frozen=True)
class Change:
    """Of a setting or a table. `now` is empty for one that stays as it was."""

    name: str
    was: str
    now: str
    why: str


@dataclass(frozen=True)
class NextYear(HasFindings):
    """The findings are about the new rows, followed by those of `check` for the new stock."""

    stock: str
    folder: str
    year: int
    """The model's new last year. The advice will be for the one after."""
    simulated: bool
    moved: tuple[Change, ...]
    to_decide: tuple[Change, ...]
    notes: tuple[str, ...]
    warnings: tuple[str, ...] = ()
