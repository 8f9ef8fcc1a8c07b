"""The options that the CPUE commands share, and the settings that they stand for."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

import typer

from lithodes.errors import InputError
from lithodes_services.cli.options import ColumnNames, column_names

if TYPE_CHECKING:
    from lithodes.files.columns import Columns

_PERIOD = r"(\d{4})(?:/\d+)?\s*[-:]\s*(\d{4})(?:/\d+)?"
_PERCENT = r"(\d+(?:\.\d+)?)%?"


def _option(name: str, metavar: str, help: str) -> Any:
    return typer.Option(name, metavar=metavar, help=help)


Count = Annotated[str, _option("--count", "COLUMN", "The catch.")]
Effort = Annotated[str | None, _option("--effort", "COLUMN", "Without it, a row is one unit.")]
Knots = Annotated[
    Path | None, _option("--knots", "FILE", "Knots for smooths, a column for each covariate.")
]
Periods = Annotated[list[str] | None, _option("--period", "FIRST-LAST", "Once for each period.")]


def _parts(pattern: str, text: str, option: str, example: str) -> tuple[str, ...]:
    if not (found := re.fullmatch(pattern, text.strip())):
        raise InputError(f"should be like {example}, not {text!r:.60}", field=option)
    return found.groups("1")


def _columns(text: str) -> list[str]:
    return [name for name in text.split(",") if name.strip()]


@dataclass(frozen=True)
class Rows:
    """A table, and which of its rows to use."""

    table: Annotated[Path, typer.Argument(help="One row for each pot, haul or ticket line.")]
    year: Annotated[str, _option("--year", "COLUMN", "Years, or seasons as in 2022/23.")] = "year"
    years: Annotated[str, _option("--years", "FIRST-LAST", "Keep these, after cleaning.")] = ""
    sum_by: Annotated[str, _option("--sum-by", "COLUMNS", "Add up lines that agree in these.")] = ""
    summed: Annotated[str, _option("--sum", "COLUMNS", "To add up, with count and effort.")] = ""
    drop_empty: Annotated[
        str, _option("--drop-empty", "COLUMNS", "Drop rows where one is zero or blank.")
    ] = ""
    maps: Annotated[
        list[Path] | None,
        _option("--map", "FILE", "Two columns, old code and new. Other codes are dropped."),
    ] = None
    week: Annotated[str, _option("--week", "COLUMN", "Make a `week` column from dates.")] = ""
    censor: Annotated[
        list[str] | None,
        _option(
            "--censor",
            "FIRST-LAST:Y[:D]",
            "Keep vessels with Y years or more, in their years with D deliveries or more.",
        ),
    ] = None
    core_vessels: Annotated[
        list[str] | None,
        _option(
            "--core-vessels",
            "FIRST-LAST:Y[:D]",
            "Keep all rows of vessels with Y years or more of D deliveries or more.",
        ),
    ] = None
    vessel: Annotated[str, _option("--vessel", "COLUMN", "For censoring and masks.")] = "vessel"
    delivery: Annotated[str, _option("--delivery", "COLUMN", "For censoring.")] = "ticket"
    trim: Annotated[
        list[str] | None, _option("--trim", "COLUMN:LOW:HIGH", "Percentiles, as in soak:5:95.")
    ] = None
    column: ColumnNames = None

    @property
    def files(self) -> list[Path]:
        return [self.table, *(self.maps or ())]

    def read(
        self, periods: list[str] | None = None, **amounts: str | None
    ) -> tuple["Columns", dict[str, Any]]:
        """The table, and the settings that these options and the count and effort stand for."""
        from lithodes.files.columns import load_columns

        settings: dict[str, Any] = {"year": self.year, **amounts}
        if self.years:
            settings["years"] = _parts(_PERIOD, self.years, "--years", "2005-2022")
        if periods:
            settings["periods"] = [_parts(_PERIOD, one, "--period", "2005-2022") for one in periods]
        table = load_columns(self.table)
        settings["columns"] = columns = column_names(self.column)
        summed = [one or role for role, one in amounts.items() if one or role in columns]
        settings["cleaning"] = list(self._steps(table.named(columns), summed))
        return table, settings

    def years_with_few_vessels(self, table: "Columns", settings: dict[str, Any]) -> set[int]:
        from lithodes_services.report.vessels import years_with_few_vessels

        chosen = {
            key: one
            for key, one in settings.items()
            if key in ("year", "years", "cleaning", "columns")
        }
        return years_with_few_vessels(table, self.vessel, chosen)

    def _steps(self, table: "Columns", amounts: list[str]) -> Iterator[dict[str, Any]]:
        """In the order of the assessments, whatever the order of the options."""
        from lithodes.records.cpue.lookups import code_map

        if self.sum_by or self.summed:
            summed = [*amounts, *_columns(self.summed)]
            if not self.sum_by or not summed:
                raise InputError("--sum-by and --sum go together")
            yield {"type": "sum_lines", "by": _columns(self.sum_by), "sum": summed}
        if self.drop_empty:
            yield {"type": "drop_empty", "columns": _columns(self.drop_empty)}
        yield from (code_map(path, table) for path in self.maps or ())
        if self.week:
            yield {"type": "week_of_year", "date": self.week}
        yield from (self._censor(one, "--censor", "vessel_years") for one in self.censor or ())
        yield from (
            self._censor(one, "--core-vessels", "vessels") for one in self.core_vessels or ()
        )
        pattern = rf"(.+?):{_PERCENT}[:-]{_PERCENT}"
        if trims := [_parts(pattern, one, "--trim", "soak:5:95") for one in self.trim or ()]:
            percentiles = {column: limits for column, *limits in trims}
            if len(percentiles) < len(trims):
                raise InputError("a column is trimmed twice", field="--trim")
            yield {"type": "trim", "percentiles": percentiles}

    def _censor(self, rule: str, option: str, keep: str) -> dict[str, Any]:
        parts = _parts(rf"{_PERIOD}:(\d+)(?::(\d+))?", rule, option, "1994-2023:6:6")
        return {
            "type": "censor",
            "years": parts[:2],
            "least_years": parts[2],
            "least_deliveries": parts[3],
            "keep": keep,
            "vessel": self.vessel,
            "delivery": self.delivery,
        }
