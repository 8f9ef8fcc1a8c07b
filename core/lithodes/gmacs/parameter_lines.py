"""The lines of a control file that describe parameters."""

from collections import Counter
from dataclasses import dataclass, field
from typing import TypeAlias

from lithodes.gmacs.tokens import Cell, Cells, Reader
from lithodes.gmacs.versions import Layout

Period: TypeAlias = tuple[int, int]

LINE = ("initial value", "lower bound", "upper bound", "prior type", "prior 1", "prior 2", "phase")
CORE_LINE = (*LINE[:3], "phase", *LINE[3:6])
_EXTRA_LINE = (*LINE, "relative")
VARIATION = (
    *("block group", "block function", "environmental link", "environmental variable"),
    *("random walk", "random walk block group", "random walk sigma"),
)
NO_PRIOR = -1
GROWTH_BLOCK_OF_2_20_22 = tuple(one for column in LINE for one in (column, "relative"))
"""That version reads the last column of a block of growth after each of the others."""
_MAX_DEVIATIONS = 3000
_MAX_LINES = 10_000


@dataclass
class Line:
    """One parameter, with the lines that change it over time."""

    gmacs_name: str
    cells: Cells
    variation: Cells = field(default_factory=dict)
    """Its settings for blocks, environmental links and random walks."""
    blocks: list[tuple[Period, "Line"]] = field(default_factory=list)
    slopes: list[tuple[Cells, int, "Line"]] = field(default_factory=list)
    """Each with its environmental series, and the power of that series."""
    periods: list[Period] = field(default_factory=list)
    """When the environmental link or the random walk acts."""
    first_deviation: int = 0
    """Its number among the `par_devs` of `gmacs.par`."""


class LineReader:
    """Reads parameters, and numbers them as `gmacs.par` does."""

    def __init__(
        self,
        reader: Reader,
        block_groups: list[list[Period]],
        treatments: list[list[Cells]] | None,
        layout: Layout,
    ) -> None:
        self.reader, self._layout = reader, layout
        self._block_groups, self._treatments = block_groups, treatments
        self._first_prior = NO_PRIOR if layout.since(Layout.EFFORT_OPTION) else 0
        self.counts: Counter[str] = Counter()
        """Of the parameters so far, by their vector in `gmacs.par`."""
        self._repeated_slopes = 0

    def blocks(self, group: Cell, least: int = 0) -> list[Period]:
        number = group.whole(least, len(self._block_groups))
        return self._block_groups[number - 1] if number else []

    def line(self, vector: str, what: str, columns: tuple[str, ...] = LINE) -> Line:
        self.counts[vector] += 1
        cells = self.reader.row(what, columns)
        self._require_few(cells["initial value"])
        cells["phase"].whole()
        cells["prior type"].whole(self._first_prior, 4)
        return Line(f"{vector}[{self.counts[vector]}]", cells)

    def _require_few(self, source: Cell) -> None:
        if self.counts.total() + self._repeated_slopes > _MAX_LINES:
            raise source.fault(f"the limit is {_MAX_LINES:,} parameters, counting the fixed ones")

    def vary(
        self, line: Line, what: str, variation: Cells, columns: tuple[str, ...] = LINE
    ) -> Line:
        """Read the further lines that a parameter's blocks and environmental link call for."""
        vector = line.gmacs_name.partition("[")[0]
        line.variation = variation
        for first, last in self.blocks(variation["block group"]):
            is_doubled = self.reader.left_on_line() == len(GROWTH_BLOCK_OF_2_20_22)
            is_doubled &= vector == "G_pars_est" and self._layout is Layout.TAIL_SHARES
            own = GROWTH_BLOCK_OF_2_20_22 if is_doubled else columns
            line.blocks.append(((first, last), self.line(vector, f"{what} in {first}-{last}", own)))
        if variation["environmental link"].whole(0, 3):
            for series, power in self._terms(variation["environmental variable"]):
                name = f"environmental link {len(line.slopes) + 1} of {what}"
                line.slopes.append((series, power, self.line(vector, name, columns)))
        if variation["environmental link"] or variation["random walk"].whole(0):
            line.periods = self.blocks(variation["random walk block group"], least=1)
            self._repeated_slopes += len(line.slopes) * len(line.periods[1:])
            self._require_few(variation["random walk block group"])
        if variation["random walk"]:
            line.first_deviation = self.counts["par_devs"] + 1
            self.counts["par_devs"] += sum(last - first + 1 for first, last in line.periods)
            if self.counts["par_devs"] > _MAX_DEVIATIONS:
                raise variation["random walk"].fault(f"the limit is {_MAX_DEVIATIONS:,} deviations")
        return line

    def _terms(self, variable: Cell) -> list[tuple[Cells, int]]:
        """From 2.20.32 the number is of a treatment: polynomials in standardized series."""
        if self._treatments is None:
            return [({"series": variable}, 1)]
        treatment = self._treatments[variable.whole(1, len(self._treatments)) - 1]
        return [
            (series, power)
            for series in treatment
            for power in range(1, series["degree"].whole(1, 10) + 1)
        ]

    def several(self, vector: str, names: list[str]) -> list[Line]:
        """All the main parameters come first, and then their extra ones."""
        lines = [self.line(vector, name, (*LINE, *VARIATION)) for name in names]
        for line, name in zip(lines, names, strict=True):
            self.vary(line, name, {column: line.cells[column] for column in VARIATION}, _EXTRA_LINE)
        return lines

    def curve(self, vector: str, what: str, count: int) -> list[Line]:
        return self.several(vector, [f"{what} parameter {at + 1}" for at in range(count)])
