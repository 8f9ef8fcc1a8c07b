"""Makes a GMACS model's proportions add up, so that its folder can be held to the usual rule."""

from dataclasses import replace

from lithodes.files.size_headings import size_span
from lithodes.files.table import Record
from lithodes.results import listed
from lithodes.spelling import so_many
from lithodes.stocks.draft import Draft
from lithodes.stocks.length_based.tables import CompositionRow
from lithodes.stocks.proportions import uneven_samples


def with_even_samples(draft: Draft) -> Draft:
    """The likelihood rescales every sample, so the objective is the same."""
    table, settings = CompositionRow.table, {**draft.settings, "strict_proportions": True}
    stock, cases = draft.validated(), []
    # Once most of a series adds up, samples that passed for counts are seen to be proportions.
    while uneven := list(uneven_samples(stock.rows(CompositionRow))):
        totals = {id(row): one.total for one in uneven for row in one.rows}
        pairs = zip(draft.tables[table], stock.rows(CompositionRow), strict=True)
        records = [_divided(record, totals.get(id(row))) for record, row in pairs]
        draft = replace(draft, tables={**draft.tables, table: records})
        stock = draft.validated()
        cases += [one.case.words for one in uneven]
    if cases:
        note = f"As in GMACS, proportions are rescaled to 1 in {so_many(len(cases), 'sample')}: "
        settings["notes"] = [*settings.get("notes", ()), f"{note}{listed(cases, 3)}."]
    return replace(draft, settings=settings)


def _divided(record: Record, total: float | None) -> Record:
    if not total:
        return record
    sizes = {name: float(cell) / total for name, cell in record.cells.items() if size_span(name)}
    return replace(record, cells={**record.cells, **sizes})
