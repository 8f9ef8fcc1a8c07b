"""The data file, in GMACS's order."""

from dataclasses import dataclass

from lithodes.gmacs.export.catches import write_catches
from lithodes.gmacs.export.changes import covariate
from lithodes.gmacs.export.compositions import write_compositions
from lithodes.gmacs.export.context import Export
from lithodes.gmacs.export.dimensions import structure_for_data_file
from lithodes.gmacs.export.growth_data import write_growth_data
from lithodes.gmacs.export.indices import write_indices
from lithodes.gmacs.export.text import Text
from lithodes.gmacs.marks import marks_of
from lithodes.gmacs.versions import Layout


@dataclass(frozen=True)
class Emphases:
    """Of the data, which the control file gives."""

    catches: dict[str, float]
    growth: float


def data_file(work: Export, constant: float) -> tuple[Text, Emphases]:
    """It lacks its end, since the control file chooses the environmental series."""
    for table in ("catch", "indices", "compositions"):
        if not work.stock.tables.get(table):
            work.refuse(table, "GMACS stops unless there is a series, if only one with weight = 0")
    text = work.new_file("data")
    for mark in marks_of(work.stock):
        text.comment(mark)
    if not work.layout.since(Layout.DIMENSIONS_FIRST):
        structure_for_data_file(work, text)
    catches = write_catches(work, text, constant)
    write_indices(work, text)
    write_compositions(work, text)
    return text, Emphases(catches, write_growth_data(work, text))


def end_data_file(work: Export, text: Text) -> None:
    rows, spans = [], []
    for number, name in enumerate(work.covariates, start=1):
        given = covariate(work, name) or {work.first_year: 0.0}
        spans.append((min(given), max(given)))
        rows += [(number, year, given.get(year, 0.0)) for year in range(min(given), max(given) + 1)]
    if work.layout.since(Layout.MATURITY_DATA):
        text.line([0], "male maturity data")
    text.heading("Environmental series")
    text.line([0], "format, with codes in every row")
    text.line([len(spans)], "number of series")
    text.matrix(spans, (f"first and last years of {name}" for name in work.covariates))
    text.matrix(rows, ["series, year, value"])
    text.end()
