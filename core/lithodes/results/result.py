"""What all results share."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import InitVar, dataclass, field
from functools import cached_property
from itertools import chain
from typing import TYPE_CHECKING

from lithodes.results.display import Frames, as_html
from lithodes.results.findings import SIMULATED_DATA, Finding, as_findings
from lithodes.results.tables import YEAR, Column, Table
from lithodes.spelling import did_you_mean

if TYPE_CHECKING:
    from pandas import DataFrame


@dataclass(frozen=True)
class HasFindings:
    """Give it `findings`. A subclass declares `warnings`, which become their sentences."""

    findings: tuple[Finding, ...] = field(default=(), kw_only=True)
    """What to look into before relying on the result, each with its code and severity."""
    said_before: InitVar[tuple[str, ...]] = field(default=(), kw_only=True)
    """`dataclasses.replace` passes on the original's warnings here, so a copy can drop some."""

    def __post_init__(self, said_before: tuple[str, ...]) -> None:
        warnings = vars(self)["warnings"]
        dropped = set(said_before).difference(map(str, warnings))
        findings = tuple(one for one in as_findings(self.findings) if one.message not in dropped)
        said = {*said_before, *(one.message for one in findings)}
        findings += as_findings(one for one in warnings if str(one) not in said)
        sentences = tuple(dict.fromkeys(one.message for one in findings))
        vars(self).update(
            findings=tuple(dict.fromkeys(findings)), warnings=sentences, said_before=sentences
        )

    @property
    def serious_findings(self) -> tuple[Finding, ...]:
        return tuple(one for one in self.findings if one.is_serious)


@dataclass(frozen=True)
class Result(HasFindings):
    """A calculation's result. A subclass lays out its numbers once, in `tidy`."""

    def tidy(self) -> Iterable[Table]:
        """The tables that its own fields give, with the most wanted first."""
        return ()

    def further(self) -> Iterable[Table]:
        """Those that take time or need its stock. They are made only if they are asked for."""
        return ()

    @property
    def title(self) -> str:
        return str(getattr(self, "stock", "") or type(self).__name__)

    @property
    def is_simulated(self) -> bool:
        """A result from a table has no field for it, and goes by its rows' mark."""
        is_marked = any(one.code == SIMULATED_DATA for one in self.findings)
        return bool(getattr(self, "simulated", is_marked))

    def findings_table(self) -> Table:
        return Table.of(
            "findings",
            "What to look into before relying on the result.",
            self.findings,
            code=Column("Code"),
            severity=Column("Severity"),
            message=Column("Message"),
            table=Column("Table"),
            series=Column("Series"),
            year=YEAR,
        )

    @cached_property
    def _tidy(self) -> tuple[Table, ...]:
        return (*self.tidy(), self.findings_table())

    @cached_property
    def _further(self) -> tuple[Table, ...]:
        return tuple(self.further())

    def every_table(self) -> Iterator[Table]:
        return chain.from_iterable(getattr(self, part) for part in ("_tidy", "_further"))

    def table(self, name: str) -> Table:
        for table in self.every_table():
            if table.name == name:
                return table
        names = [one.name for one in self.every_table()]
        raise KeyError(f"{name!r} is not among {', '.join(names)}{did_you_mean(name, names)}")

    def labelled_tables(self) -> Iterator[Table]:
        """For tables that leave the result: each row says so if the data are simulated."""
        mark = Column("Simulated data: not advice")
        for table in self.every_table():
            yield table.with_column("simulated", mark, True) if self.is_simulated else table

    @property
    def tables(self) -> Mapping[str, "DataFrame"]:
        """The tidy tables by name, as data frames. `attrs["units"]` has each column's unit."""
        return Frames(self.labelled_tables)

    def _repr_html_(self) -> str:
        notes = getattr(self, "notes", ())
        return as_html(self.title, self.is_simulated, self.findings, notes, self._tidy[:-1])
