"""The errors that a user can mend."""

from typing import NamedTuple


class Place(NamedTuple):
    """Where in the user's files something was read."""

    file: str
    line: int | None = None

    def __str__(self) -> str:
        return self.file if self.line is None else f"{self.file}, line {self.line}"


class InputError(Exception):
    """Input that cannot be used, with the file, line and field at fault where they are known."""

    reason = "INVALID_INPUT"

    def __init__(self, problem: str, place: Place | None = None, field: str | None = None) -> None:
        super().__init__(problem, place, field)
        self.problem = problem
        self.place = place
        self.field = field

    def __str__(self) -> str:
        where = ", ".join(str(part) for part in (self.place, self.field) if part)
        return f"{where}: {self.problem}" if where else self.problem


class UnsupportedOptionError(InputError):
    """A valid option that Lithodes does not implement. Ignoring it would change the answer."""

    reason = "UNSUPPORTED_OPTION"


class NoAdviceError(Exception):
    """The control rule has no solution for this fit."""
