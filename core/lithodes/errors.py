"""The errors that a user can mend."""

from pathlib import PureWindowsPath
from typing import NamedTuple

FRAME = " (data frame)"
"""Ends the name of a table that was given as one."""


class Place(NamedTuple):
    """Where in the user's files something was read."""

    file: str
    line: int | None = None

    def __str__(self) -> str:
        if self.line is None:
            return self.file
        # Line 1 holds the names, as it would in the frame's CSV file.
        row = f" (.iloc[{self.line - 2}])" if self.file.endswith(FRAME) and self.line > 1 else ""
        return f"{self.file}, line {self.line}{row}"

    @property
    def briefly(self) -> str:
        """Without the file's folders, so that it reads the same here and from a server."""
        return str(self._replace(file=PureWindowsPath(self.file).name))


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


class MissingPluginError(InputError):
    """Names a method or a bundled stock that is not installed here. A server may have it."""


class NoAdviceError(Exception):
    """The control rule has no solution for this fit."""
