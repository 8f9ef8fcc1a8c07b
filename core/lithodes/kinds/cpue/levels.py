"""The levels of a column of codes. As in R, 7, 07 and 7.0 are one level, and 7 sorts before 10."""

from collections.abc import Iterable
from contextlib import suppress

import numpy as np

from lithodes.errors import InputError
from lithodes.files.columns import Columns
from lithodes.kinds.cpue.covariates import Factor, Floats

BLANK = -1
EXACT_BELOW = 1e15


def spelled(number: float) -> str:
    return str(int(number)) if number.is_integer() else repr(number)


def of_numbers(name: str, values: Floats) -> Factor:
    distinct = np.unique(values[~np.isnan(values)])
    codes = np.where(np.isnan(values), BLANK, np.searchsorted(distinct, values))
    return Factor(name, codes, tuple(map(spelled, distinct.tolist())))


def of_labels(name: str, labels: Iterable[str]) -> Factor:
    labels = list(labels)
    distinct = set(labels) - {""}
    # By length first, whole numbers fall in order however many digits they have.
    are_numbers = all(label.isdigit() for label in distinct)
    levels = sorted(distinct, key=lambda one: (are_numbers * len(one), one.casefold(), one))
    code_of = {"": BLANK} | {level: code for code, level in enumerate(levels)}
    return Factor(name, np.fromiter(map(code_of.__getitem__, labels), np.intp), tuple(levels))


def numbers_if_any(table: Columns, column: str) -> Floats | None:
    """None unless every cell is a number, and none has more digits than a float can keep."""
    if table.is_numeric(column):
        with suppress(InputError):
            values = table.numbers(column, blanks=True)
            return None if (np.abs(values) >= EXACT_BELOW).any() else values
    return None


def of_column(table: Columns, column: str) -> Factor:
    values = numbers_if_any(table, column)
    if values is None:
        return of_labels(column, table.text(column, blanks=True))
    return of_numbers(column, values)
