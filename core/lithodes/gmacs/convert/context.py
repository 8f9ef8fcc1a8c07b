"""What the parts of a conversion share, and how GMACS's parameters become ours."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, Literal, TypeAlias

from lithodes.files.table import Record
from lithodes.gmacs.model import GmacsModel
from lithodes.gmacs.parameter_lines import NO_PRIOR, Line
from lithodes.gmacs.tokens import Cell, Cells
from lithodes.gmacs.versions import READ_WITH
from lithodes.kinds.sizes import SizeClasses
from lithodes.results import Finding
from lithodes.stocks.length_based.groups import Group
from lithodes.stocks.length_based.vocabulary import Maturities, Sex

Table: TypeAlias = dict[str, Any]
Scale: TypeAlias = Literal["natural", "log"]

PRIORS = {
    1: ("normal", "mean", "sd"),
    2: ("lognormal", "median", "log_sd"),
    3: ("beta", "a", "b"),
    4: ("gamma", "shape", "rate"),
}
_SEXES: tuple[Sex, ...] = ("male", "female")
_MATURITIES: tuple[Maturities, ...] = ("mature", "immature")
_NO_MATURITIES: tuple[Maturities, ...] = ("all",)


def unique_names(wanted: Iterable[str]) -> list[str]:
    """The names, numbered where they repeat."""
    names = list(wanted)
    numbered = [
        f"{name}_{names[: at + 1].count(name)}" if names.count(name) > 1 else name
        for at, name in enumerate(names)
    ]
    return numbered if len(set(numbered)) == len(numbered) else unique_names(numbered)


class Conversion:
    def __init__(self, model: GmacsModel) -> None:
        self.model = model
        self.data, self.control = model.data, model.control
        self.size = model.data.dimensions
        self.sizes = SizeClasses(tuple(map(float, model.data.size_breaks)))
        self.fleet_names = unique_names(model.data.fleet_names)
        self.season_names = [f"season_{at + 1}" for at in range(self.size.seasons)]
        self.sexes = _SEXES[: int(self.size.sexes)]
        maturities = _MATURITIES if self.size.maturities == 2 else _NO_MATURITIES
        self.stages = [Group(sex, maturity) for sex in self.sexes for maturity in maturities]
        """In GMACS's order."""
        self.penalties: list[Table] = []
        """Those that come with a parameter or a curve."""
        self.environment: dict[float, dict[int, Cell]] = defaultdict(dict)
        """By series and year."""
        for row in model.data.environment:
            self.environment[row["series"]][row["year"].whole()] = row["value"]
        self.covariates: set[tuple[str, int]] = set()
        self.tables: dict[str, list[Record]] = defaultdict(list)
        self.findings: list[Finding] = []
        self.unused: Table = {}
        self.constants: dict[str, float] = {}
        self.notes = [f"{READ_WITH} {model.version}."]
        if model.pin is not None:
            self.note("Starting and fixed values come from gmacs.pin, as they do in GMACS.")

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def add_row(self, table: str, source: Cell, **cells: object) -> None:
        given = {name: value for name, value in cells.items() if value is not None}
        self.tables[table].append(Record(given, source.place))

    def add_constant(self, component: str, value: float, reason: str) -> None:
        if value:
            self.constants[component] = self.constants.get(component, 0.0) + value
            self.note(f"{reason}; see objective_constants.")

    def penalty_weight(self, number: int) -> float:
        return self.control.penalties[number].not_negative()

    def fleet(self, cell: Cell) -> str:
        return self.fleet_names[cell.whole(1, self.size.fleets) - 1]

    def season(self, cell: Cell) -> str:
        return self.season_names[cell.whole(1, self.size.seasons) - 1]

    def class_size(self, cell: Cell) -> float:
        """A size class, which GMACS gives by number, as its lower break."""
        return self.sizes.breaks[cell.whole(1, len(self.sizes)) - 1]

    def catch_rows(self, fleet: int) -> list[Cells]:
        """The rows of the fleet at this position that fall within the model's years."""
        rows = (row for frame in self.data.catches for row in frame)
        return [row for row in rows if row["fleet"] == fleet + 1 and row["year"] in self.size.years]

    def classes(self, sex: Sex) -> int:
        return self.size.classes_by_sex[self.sexes.index(sex)]

    def is_estimated(self, phase: Cell) -> bool:
        return 0 < phase.whole() <= self.model.run.switches["maximum phase"]

    def pinned(self, name: str) -> tuple[float, ...] | None:
        return None if self.model.pin is None else self.model.pin[name]

    def bounded(
        self,
        name: str,
        start: float,
        lower: Cell,
        upper: float,
        phase: Cell,
        scale: Scale = "natural",
    ) -> Table:
        """A parameter with no prior. ADMB moves a value on or beyond a bound to the middle."""
        log, fixed = scale == "log", not self.is_estimated(phase)
        if not lower <= upper or (lower == upper and not fixed):
            raise lower.fault(f"should be below the upper bound, {upper:g}, not {lower:g}")
        if pinned := self.pinned(name):
            start = math.exp(min(pinned[0], 700)) if log else pinned[0]
            start = start if fixed else min(max(start, lower), upper)
        elif not lower < start < upper:
            if log and lower <= 0:
                raise lower.fault(f"the initial value, {start:g}, should lie between the bounds")
            middle = math.sqrt(lower * upper) if log else (lower + upper) / 2
            if middle != start:
                what = lower.field.rpartition(",")[0]
                self.note(
                    f"The {what} {'is fixed' if fixed else 'starts'} at {middle:.6g}, "
                    f"not {start:g}: GMACS moves a value on or beyond a bound to the middle."
                )
            start = middle
        table: Table = {"start": float(start)}
        if lower < upper:
            table["bounds"] = [float(lower), float(upper)]
        return (
            table
            | ({"log": True} if log else {})
            | ({"fixed": True} if fixed else {})
            | {"gmacs": name}
        )

    def number(self, line: Line, scale: Scale = "natural") -> Table:
        """One line as a parameter with its prior, leaving its changes over time aside."""
        cells = line.cells
        bounds = cells["lower bound"], cells["upper bound"]
        table = self.bounded(
            line.gmacs_name, cells["initial value"], *bounds, cells["phase"], scale
        )
        if not table.get("fixed"):
            if cells["prior type"] != NO_PRIOR:
                table["prior"] = _prior(cells)
            table["gmacs"] = table.pop("gmacs")
        return table

    def constant(self, line: Line, scale: Scale = "natural") -> Table:
        """A parameter that GMACS holds the same in every year, whatever its line asks for."""
        for option in ("block group", "environmental link", "random walk"):
            if line.variation.get(option):
                raise line.variation[option].unsupported(
                    "a change over time in this parameter, which GMACS reads and does not apply"
                )
        return self.number(line, scale)

    def keep_unused(self, name: str, line: Line, scale: Scale = "natural") -> None:
        """GMACS counts the prior of an estimated parameter even if nothing uses it."""
        extra = [*(block for _, block in line.blocks), *(slope for *_, slope in line.slopes)]
        for at, one in enumerate([line, *extra]):
            if self.is_estimated(one.cells["phase"]):
                self.unused[f"{name}_{at}" if at else name] = self.number(one, scale)
                self.note(f"{name} is estimated, and has no part in this model beyond its prior.")

    def add_curve(
        self, path: str, year: int, source: Cell, values: Sequence[float], **cells: float
    ) -> None:
        self.add_row("curves", source, curve=path, year=year, **cells, **self.by_size(values))

    def by_size(self, values: Sequence[float]) -> Table:
        """The cells of a row. Classes beyond a sex's last are zero."""
        padded = [*map(float, values), *[0.0] * (len(self.sizes) - len(values))]
        return {f"{size:.10g}": value for size, value in zip(self.sizes.lower, padded, strict=True)}


def logged(work: Conversion, line: Line) -> Line:
    """GMACS takes the log of every number on some lines, the prior's too, before it uses them."""
    columns = ["initial value", "lower bound", "upper bound"]
    if line.cells["prior type"] > 0 and work.is_estimated(line.cells["phase"]):
        columns += ["prior 1", "prior 2"]
    cells = (line.cells[column] for column in columns)
    logs = [
        Cell.at(math.log(cell.positive()), cell.place, f"{cell.field} (its log)") for cell in cells
    ]
    return replace(line, cells=line.cells | dict(zip(columns, logs, strict=True)))


def _prior(cells: Cells) -> Table | str:
    if not cells["prior type"]:
        return "uniform"
    name, one, other = cells["prior type"].means(PRIORS)
    first = float(cells["prior 1"]) if name == "normal" else cells["prior 1"].positive()
    return {"type": name, one: first, other: cells["prior 2"].positive()}
