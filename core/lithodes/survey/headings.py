"""The columns of a table of survey estimates, as agencies head them."""

import re
from collections.abc import Callable, Mapping

import numpy as np

from lithodes.errors import InputError, Place
from lithodes.files.columns import Columns
from lithodes.files.weight_headings import kilograms_if_known, weight_unit_in
from lithodes.kinds.account.table import TableAccount
from lithodes.maths import Array
from lithodes.results import Severity, listed
from lithodes.units import WEIGHTS

BIOMASS = "biomass_t"
_SPREADS: dict[str, Callable[[Array, Array], Array]] = {
    "cv": lambda cv, _: cv,
    "cv_(%|pct|percent)": lambda percent, _: percent / 100,
    "se|std_error|standard_error": lambda se, biomass: se / biomass,
    "var|variance": lambda variance, biomass: np.sqrt(variance) / biomass,
    "log_s[de]|s[de]_log": lambda sd, _: np.sqrt(np.expm1(sd**2)),
}


def _tonnes_in(unit: str) -> float | None:
    kilograms = kilograms_if_known(unit)
    return kilograms and kilograms / 1000


def _biomass_column(table: Columns) -> str | None:
    if BIOMASS in table:
        return BIOMASS
    stems = {name: name.removesuffix(f"_{weight_unit_in(name)}") for name in table.names}
    found = [name for name, stem in stems.items() if stem in ("biomass", "mmb")]
    # One quantity may be given in two units, but biomass and MMB are two quantities.
    is_one = len({stems[name] for name in found}) == 1
    return max(found, key=lambda name: name != stems[name]) if is_one else None


def _put(account: TableAccount, column: str, source: str, values: Array) -> None:
    """A cell that is no number stays as it is, to be refused in its own words."""
    pairs = zip(values.tolist(), account.cells(source), strict=True)
    cells = [cell if value != value else repr(value) for value, cell in pairs]
    account.rename(column, source)
    account.put(column, cells)


def in_tonnes_with_cv(account: TableAccount, headings: Mapping[str, str], unit: str) -> None:
    """`headings` are the file's names for renamed columns, and `unit` is that of the result."""
    if (name := _biomass_column(account.table)) is None:
        return
    account.blank_codes(name)
    with_cv(account, account.numbers(name))
    heading = headings.get(name, name)
    stated = weight_unit_in(heading) or weight_unit_in(name)
    if stated and not _tonnes_in(stated):
        problem = f"{stated} is no unit known here; end the name with one of {', '.join(WEIGHTS)}"
        raise InputError(problem, Place(account.table.file), heading)
    column = next((one for one in ("unit", "units", "biomass_unit") if one in account.table), None)
    units = [str(cell) or stated or "" for cell in account.cells(column or "unit")]
    tonnes = np.array([_tonnes_in(one) or np.nan for one in units])
    if column:
        is_known = ~np.isnan(tonnes) | np.isnan(account.numbers(name))
        account.table.require(is_known, column, "should be a unit of weight such as t, kg or lb")
        account.put(column, [""] * len(units))
    elif not stated:
        # Beside a stock in another unit, either may be meant.
        severity: Severity = "doubt" if _tonnes_in(unit) == 1 else "serious"
        message = (
            f"The column {heading} gives no unit, and is taken as tonnes. Say which it is, by "
            "naming it biomass_t, biomass_kg, biomass_lb or the like."
        )
        account.say("biomass_unit_assumed", severity, message)
    tonnes = np.nan_to_num(tonnes, nan=1.0)
    if (stated or column) and (name != BIOMASS or (tonnes != 1).any()):
        given = listed(filter(None, dict.fromkeys(units)))
        message = f"The column {heading} is read as biomass in {given}."
        account.say("column_understood", "note", message)
    _put(account, BIOMASS, name, account.numbers(name) * tonnes)


def with_cv(account: TableAccount, biomass: Array) -> None:
    names = sorted(account.table.names, key=lambda name: name != "cv")
    for pattern, as_cv in _SPREADS.items():
        heading = f"((biomass|mmb)_)?({pattern})(_(biomass|mmb))?"
        if name := next((one for one in names if re.fullmatch(heading, one)), None):
            account.blank_codes(name)
            if name != "cv":
                with np.errstate(all="ignore"):
                    _put(account, "cv", name, as_cv(account.numbers(name), biomass))
                account.say("column_understood", "note", f"The CVs come from the column {name}.")
            return
