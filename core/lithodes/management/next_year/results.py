"""What opening a year did, and what it left for the author."""

from dataclasses import dataclass

from lithodes.results.result import HasFindings


@dataclass(frozen=True)
class Change:
    """A setting or a table that opening the year changed, or left for the author."""

    name: str
    """The setting's path in stock.toml, or the table."""
    was: str
    """Its value in the old stock."""
    now: str
    """Its value in the new stock. Empty for one that stays as it was."""
    why: str
    """Why it was changed, or what there is to decide."""


@dataclass(frozen=True)
class NextYear(HasFindings):
    """A stock opened for a year, with findings on its new rows and then those of `check`."""

    stock: str
    """The stock's title."""
    folder: str
    """The folder that was written."""
    year: int
    """The model's new last year. The advice will be for the one after."""
    simulated: bool
    """Some data are simulated: the result is a demonstration and not advice."""
    moved: tuple[Change, ...]
    """What was changed."""
    to_decide: tuple[Change, ...]
    """What stays as it was, and may need the author's decision."""
    notes: tuple[str, ...]
    """What else to know, such as which files were not copied."""
    warnings: tuple[str, ...] = ()
    """The sentences of the findings."""
