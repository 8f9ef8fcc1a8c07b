"""A stock with one more year, in which its last year's conditions go on."""

import re
from collections import defaultdict
from dataclasses import replace
from typing import Any

from lithodes.files.table import Record
from lithodes.stocks.draft import Draft

# With the columns that tell apart what is carried forward on its own.
_TABLES_BY_YEAR = {
    "seasons": (),
    "weights": (),
    "curves": ("curve",),
    "covariates": ("covariate",),
}
_PERIODS = ("years", "keeps_all_legal")


def _carried(node: Any, path: str, last: int, changed: list[str]) -> Any:
    if isinstance(node, dict):
        return {
            key: _carried(child, f"{path}.{key}".lstrip("."), last, changed)
            for key, child in node.items()
        }
    key = path.rpartition(".")[2]
    if key.endswith("_year") and node == last:
        changed.append(path)
        return last + 1
    if not isinstance(node, list | tuple):
        return node
    # Legal discards name single years, and an equilibrium start should not move with new data.
    is_period = (key in _PERIODS and not path.endswith("legal_discards.years")) or (
        key.endswith("_years") and path.startswith("advice.")
    )
    if is_period and len(node) == 2 and node[1] == last:
        changed.append(path)
        is_last_alone = node[0] == last and path.startswith("advice.")
        return [node[0] + is_last_alone, last + 1]
    items = []
    for at, child in enumerate(node, start=1):
        if key in ("blocks", "deviations") and any(one["years"][0] == last + 1 for one in node):
            # The new year has a period of its own already.
            items.append(child)
        else:
            items.append(_carried(child, f"{path}[{at}]", last, changed))
    return items


def _with_year(records: list[Record], year: int, columns: tuple[str, ...]) -> list[Record]:
    """Repeat the year before, for whatever does not have this one already."""

    def subject(record: Record) -> tuple[object, ...]:
        return tuple(record.cells.get(column) for column in columns)

    def of_year(wanted: int) -> list[Record]:
        return [one for one in records if float(one.cells.get("year", -1)) == wanted]

    present = set(map(subject, of_year(year)))
    earlier = (one for one in of_year(year - 1) if subject(one) not in present)
    return records + [Record({**one.cells, "year": year}, one.place) for one in earlier]


def _with_handling(draft: Draft, year: int) -> list[Record]:
    """Each fleet keeps the rate of its last catch. An imported model has zero in a closed year."""
    series, last_fished = draft.settings.get("catch", {}), defaultdict[object, float](float)
    for one in draft.tables.get("catch", ()):
        fleet = one.cells.get("fleet") or series[one.cells["series"]]["fleet"]
        last_fished[fleet] = max(last_fished[fleet], float(one.cells["year"]))
    records = list(draft.tables["handling_mortality"])
    present = {one.cells["fleet"] for one in records if float(one.cells["year"]) == year}
    return records + [
        Record({**one.cells, "year": year}, one.place)
        for one in records
        if one.cells["fleet"] not in present
        and float(one.cells["year"]) == last_fished[one.cells["fleet"]]
    ]


def with_next_year(draft: Draft, last: int) -> tuple[Draft, str]:
    """The longer stock, and a note on what was carried forward."""
    changed: list[str] = []
    # A strategy's reference years are fixed by regulation.
    settings = {
        key: value if key == "management" else _carried(value, key, last, changed)
        for key, value in draft.settings.items()
    }
    tables = dict(draft.tables)
    for name, columns in _TABLES_BY_YEAR.items():
        if name in tables:
            tables[name] = _with_year(list(tables[name]), last + 1, columns)
    if "handling_mortality" in tables:
        tables["handling_mortality"] = _with_handling(draft, last + 1)
    changed += [
        f"the {name} table" for name in tables if len(tables[name]) > len(draft.tables[name])
    ]
    # Growth by class has a block for each class.
    names = dict.fromkeys(re.sub(r"\[\d+\](?=.*\[)", "", name) for name in changed)
    note = (
        f"{last + 1} was added to the model. These now reach it, and other ranges of years are "
        f"unchanged: {', '.join(names)}."
    )
    return replace(draft, settings=settings, tables=tables), note
