"""The date, the software and the inputs behind a run. No path of any machine is among them."""

import hashlib
import os
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import UTC, date, datetime
from importlib.metadata import entry_points, version
from pathlib import Path
from typing import TYPE_CHECKING

from lithodes import hooks
from lithodes.gmacs.versions import READ_WITH
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.kinds.outside_plugins import outside_methods
from lithodes.results import Column, Table
from lithodes.stocks.parts import with_parts
from lithodes_services.report.parts import Exhibit, Item, Notice

if TYPE_CHECKING:
    from lithodes_services.rpc.v1.runs_pb2 import Run

_LIBRARIES = ("casadi", "numpy", "scipy")
_DIGITS = 16


@dataclass(frozen=True)
class Origin:
    """What only the caller knows of how a result came about."""

    command: str = ""
    checksums: Mapping[str, str] = field(default_factory=dict)
    """The SHA-256 of each file that was given beside the stock, by its name."""
    run: "Run | None" = None
    """If a service did the work."""

    @property
    def is_marked(self) -> bool:
        """The service knows of a mark on these files, though the caller may have given none."""
        if self.run is None:
            return False
        from lithodes_services.rpc.messages import sources_in

        return any(one.confidential_catch for one in sources_in(self.run.calculation))


def checksum_of(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def today() -> date:
    """SOURCE_DATE_EPOCH is the usual way to ask for files that are the same on any day."""
    fixed = os.environ.get("SOURCE_DATE_EPOCH", "")
    is_a_time = fixed.isdecimal() and len(fixed) <= 11
    return datetime.fromtimestamp(int(fixed), UTC).date() if is_a_time else date.today()


def _day(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def byline() -> str:
    return f"Written on {_day(today())} by Lithodes {version('lithodes')}"


def _software(run: "Run | None") -> Iterator[str]:
    if run is None:
        offers = (one.dist for one in entry_points(group=hooks.PROJECT))
        versions = {one.name: one.version for one in offers if one}
        versions |= {name: version(name) for name in _LIBRARIES}
    else:
        versions, day = dict(run.versions), _day(run.create_time.ToDatetime())
        yield f"Calculated on {day} (UTC) by a server with Lithodes {run.lithodes_version}."
        yield f"Stored there as {run.name}{f', from {run.stock}' * bool(run.stock)}."
    if others := [f"{name} {one}" for name, one in sorted(versions.items()) if name != "lithodes"]:
        yield f"Plugins and libraries: {', '.join(others)}."


def _checksums_on_server(run: "Run") -> list[Mapping[str, str]]:
    """A reader's run has none."""
    from lithodes_services.rpc.messages import sources_in

    return [one.contents.checksums for one in sources_in(run.calculation)]


def about_the_run(
    origin: Origin, stocks: Sequence[Stock[AssessmentModel] | None], is_masked: bool
) -> Iterator[Item]:
    lines = [f"{byline()}.", *_software(origin.run)]
    for at, stock in enumerate(stocks, 1):
        each = list(with_parts(stock)) if stock else []
        notes = {note for one in each for note in one.settings.notes if note.startswith(READ_WITH)}
        if outside := [name for one in each for name in outside_methods(one.settings)]:
            notes.add(
                f"From plugins that are not part of Lithodes: {', '.join(dict.fromkeys(outside))}."
            )
        lines += [f"Run {at}: " * (len(stocks) > 1) + note for note in sorted(notes)]
    of_stocks = [one.checksums if one else {} for one in stocks]
    if origin.run and not any(of_stocks):
        of_stocks = _checksums_on_server(origin.run)
    files = [(at, *pair) for at, one in enumerate(of_stocks, 1) for pair in sorted(one.items())]
    known = {checksum for _, _, checksum in files}
    others = [(None, *pair) for pair in sorted(origin.checksums.items()) if pair[1] not in known]
    lines += [f"Command: {origin.command}"] * bool(origin.command)
    yield Notice("note", "Date and software", list(dict.fromkeys(lines)))
    rows = (
        {"run": at, "file": name, "code": checksum[:_DIGITS]}
        for at, name, checksum in (*files, *others)
    )
    columns = {"run": Column("Run, in the order given")} if len(of_stocks) > 1 else {}
    table = Table.of("files", "", rows, **columns, file=Column("File"), code=Column("SHA-256"))
    if is_masked:
        why = "Their checksums are left out, since one would confirm a guess at confidential catch."
        yield Exhibit(table.without("code"), caption=f"The files that were read. {why}")
    else:
        caption = f"The files that were read, with the first {_DIGITS} digits of their checksums."
        yield Exhibit(table, caption=caption)
