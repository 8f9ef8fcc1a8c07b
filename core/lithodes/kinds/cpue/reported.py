"""The parts of a result that a plugin fills in. Field names are those of the JSON output."""

from dataclasses import dataclass


@dataclass(frozen=True)
class Dropped:
    """Rows that one step took out, for one reason."""

    step: str
    reason: str
    rows: int
    rows_left: int
    first_lines: tuple[int, ...]
    """Where the first few were in the file."""


@dataclass(frozen=True)
class Cell:
    """One year in one block. The coefficient is None where nothing was caught."""

    year: int
    block: str
    rows: int
    coefficient: float | None
    se: float | None
    filled: bool


@dataclass(frozen=True)
class Trial:
    change: str
    value: float | None
    """None if the fit failed."""
    edf: float | None = None
    r2: float | None = None
    """Both are given where the rule weighs them beside the criterion."""


@dataclass(frozen=True)
class Step:
    """The model after one change, and every change that was then tried from it."""

    criterion: str
    change: str
    value: float
    tried: tuple[Trial, ...] = ()
    edf: float | None = None
    r2: float | None = None


@dataclass(frozen=True)
class SeasonDepletion:
    """One season's regression. Values are None where the season cannot give them."""

    year: int
    intervals: int
    catchability: float | None = None
    catchability_se: float | None = None
    initial_abundance: float | None = None
    adjusted_r2: float | None = None
    p_value: float | None = None
