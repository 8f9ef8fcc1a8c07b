"""The lines of a control file that describe parameters."""

from collections import Counter
from dataclasses import dataclass, field

from lithodes.gmacs.tokens import Cell, Cells, Reader

_LINE = ("initial value", "lower bound", "upper bound", "prior type", "prior 1", "prior 2", "phase")
CORE_LINE = (*_LINE[:3], "phase", *_LINE[3:6])
_VARIATION = (
    *("block group", "block function", "environmental link", "environmental variable"),
    *("random walk", "random walk block group", "random walk sigma"),
)


@dataclass
class Line:
    """One parameter, with the lines that replace it in blocks of years."""

    gmacs_name: str
    cells: Cells
    blocks: list[tuple[tuple[int, int], "Line"]] = field(default_factory=list)
    variation: Cells = field(default_factory=dict)
    """Its settings for blocks, environmental links and random walks."""


class LineReader:
    """Reads parameters, and numbers them as `gmacs.par` does."""

    def __init__(self, reader: Reader, block_groups: list[list[tuple[int, int]]]) -> None:
        self.reader = reader
        self._block_groups = block_groups
        self._read: Counter[str] = Counter()

    def blocks(self, group: Cell) -> list[tuple[int, int]]:
        number = group.whole(0, len(self._block_groups))
        return self._block_groups[number - 1] if number else []

    def line(self, vector: str, what: str, columns: tuple[str, ...] = _LINE) -> Line:
        self._read[vector] += 1
        cells = self.reader.row(what, columns)
        cells["phase"].whole()
        cells["prior type"].whole(0, 4)
        return Line(f"{vector}[{self._read[vector]}]", cells)

    def vary(
        self,
        line: Line,
        what: str,
        variation: Cells,
        block_columns: tuple[str, ...] = _LINE,
        link_columns: tuple[str, ...] = _LINE,
    ) -> Line:
        """Read the further lines that a parameter's blocks and environmental link call for."""
        vector = line.gmacs_name.partition("[")[0]
        line.variation = variation
        for first, last in self.blocks(variation["block group"]):
            line.blocks.append(
                ((first, last), self.line(vector, f"{what} in {first}-{last}", block_columns))
            )
        if variation["environmental link"].whole(0, 3):
            self.line(vector, f"environmental link of {what}", link_columns)
        return line

    def curve(self, vector: str, what: str, count: int, link_is_relative: bool) -> list[Line]:
        """A curve lists all its main parameters first, and then their extra ones."""
        names = [f"{what} parameter {at + 1}" for at in range(count)]
        lines = [self.line(vector, name, (*_LINE, *_VARIATION)) for name in names]
        extra = (*_LINE, "relative")
        for line, name in zip(lines, names, strict=True):
            variation = {column: line.cells[column] for column in _VARIATION}
            self.vary(line, name, variation, extra, extra if link_is_relative else _LINE)
        return lines
