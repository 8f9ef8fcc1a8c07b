"""Small tables that become settings: codes to map, the areas of blocks, and knots."""

import numpy as np

from lithodes.errors import InputError, Place
from lithodes.files.column_names import is_remark
from lithodes.files.columns import Columns, load_columns
from lithodes.files.given import AnyTable
from lithodes.files.rows import one_row_each
from lithodes.files.totals import is_named_total
from lithodes.kinds.cpue import levels

_IGNORED = "x"
"""How the Aleutian assessment's Table B.1 marks a gear code that is not used."""


def _codes(table: Columns, column: str) -> list[str]:
    factor = levels.of_column(table, column)
    return [factor.levels[code] if code >= 0 else "" for code in factor.codes]


def _keys(table: Columns, column: str) -> list[str]:
    table.require_rows()
    if "" in (keys := _codes(table, column)):
        raise table.fault(keys.index(""), column, "a value is needed")
    return list(one_row_each(table, keys, column))


def code_map(table: AnyTable, known: "AnyTable | None" = None) -> dict[str, object]:
    """The `map_codes` step for a table of two columns: the old code, then the new.

    If only the second is a column of the `known` records, they are taken the other way round.
    """
    table = load_columns(table, "codes")
    names = [name for name in table.names if not is_remark(name)]
    if len(names) != 2:
        problem = "two columns are needed: the codes in the records, and what they become"
        raise InputError(problem, Place(table.file, table.sheet.header_line))
    old, new = names
    if known is not None and old not in (records := load_columns(known)) and new in records:
        old, new = new, old
    pairs = zip(_keys(table, old), _codes(table, new), strict=True)
    codes = {key: value for key, value in pairs if value.lower() not in ("", _IGNORED)}
    return {"type": "map_codes", "column": old, "to": new, "codes": codes}


def block_weights(table: AnyTable, block: str = "block") -> dict[str, object]:
    """The `year_block` index for a table with each block and its `weight` or `area`."""
    table = load_columns(table, "blocks")
    column = "area" if "weight" not in table and "area" in table and block != "area" else "weight"
    weights = table.numbers(column)
    table.require(weights > 0, column, "should be more than zero")
    keys = _keys(table, name := block if block in table else "block")
    for row, key in enumerate(keys):
        if is_named_total(key) and len(keys) > 1:
            raise table.fault(row, name, "this is a total, and no block; delete its row")
    by_block = dict(zip(keys, weights.tolist(), strict=True))
    return {"type": "year_block", "block": block, "weights": by_block}


def smooth_knots(table: AnyTable) -> dict[str, list[float]]:
    """The `knots` for a table with a column of them for each covariate. Columns may end early."""
    table = load_columns(table, "knots")
    table.require_rows()
    knots = {}
    for name in (name for name in table.names if not is_remark(name)):
        values = table.numbers(name, blanks=True)
        is_given = ~np.isnan(values)
        count = int(is_given.sum())
        if not is_given[:count].all():
            raise table.fault(int(is_given.argmin()), name, "a value is needed")
        knots[name] = values[:count].tolist()
    return knots
