"""What a GMACS model gains as a stock folder: telling names, and its harvest strategy."""

import re
from collections import Counter
from dataclasses import replace

from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.stocks.draft import Draft
from lithodes.stocks.length_based.tables import CatchRow, Observation
from lithodes.stocks.rescaled_samples import with_even_samples
from lithodes.stocks.series_names import SERIES_TABLES, Names, renamed_settings, renamed_tables
from lithodes.stocks.strategy import known_strategy


def as_imported(draft: Draft, renames: bool = True) -> Draft:
    """A GMACS folder that is read directly keeps its numbered names, which programs rely on."""
    draft = with_even_samples(draft)
    stock = draft.validated()
    names = _telling_names(stock) if renames else {}
    settings = dict(renamed_settings(draft.settings, names))
    for (table, old), new in names.items():
        settings[table][new] = {"former_name": old, **settings[table][new]}
    if strategy := known_strategy(stock):
        settings["management"] = {"strategy": strategy, **settings.get("management", {})}
    return replace(draft, settings=settings, tables=renamed_tables(draft.tables, names))


def _telling_names(stock: Stock[AssessmentModel]) -> Names:
    """For series that only a number tells apart. A first year stays true as years are added."""
    fishing, names = {row.fleet for row in stock.rows(CatchRow)}, {}
    for table in SERIES_TABLES:
        rows = [row for row in stock.tables[table] if isinstance(row, Observation)]
        firsts = {row.series: row for row in sorted(rows, key=lambda row: row.year, reverse=True)}
        wanted = {}
        for old, row in firsts.items():
            if numbered := re.fullmatch(rf"({re.escape(row.fleet)}.*)_(\d+)", old):
                kind = "_cpue" if row.fleet in fishing else "_survey"
                name = f"{numbered[1]}{kind if table == 'indices' else ''}_from_{row.year}"
                wanted[old] = name, numbered[2]
        count = Counter([*firsts, *(name for name, _ in wanted.values())])
        for old, (name, number) in wanted.items():
            names[table, old] = name if count[name] == 1 else f"{name}_{number}"
    return names
