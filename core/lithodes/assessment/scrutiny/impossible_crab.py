"""Crab in a size class that the stock's own fixed curves leave empty. This needs no fit."""

from collections.abc import Iterator

import casadi as ca
import numpy as np

from lithodes.engine.rates import Rates
from lithodes.engine.tape import Tape, column
from lithodes.results import Finding, listed
from lithodes.stocks.length_based.lookups import by_series
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import CompositionRow
from lithodes.stocks.slips.history import severity_if

_NONE = 1e-9
# Each such crab costs the likelihood the same whatever the fit, until they are a real share.
_A_REAL_SHARE = 0.1


def impossible_crab(stock: LengthBasedStock) -> Iterator[Finding]:
    settings, rates = stock.settings, Rates(stock, Tape(stock))
    empty: dict[tuple[int, str], tuple[object, list[bool]]] = {}

    def is_empty(row: CompositionRow) -> list[bool]:
        each = []
        for sex in (one for one in settings.sexes if row.sex in (one, "all")):
            gear = rates.gear(row.fleet, sex, row.year)
            key = id(gear), row.component
            if key not in empty:
                taken = ca.vertsplit(column(gear.takes(row.component)))
                empty[key] = gear, [one.is_constant() and float(one) < _NONE for one in taken]
            each.append(empty[key][1])
        found: list[bool] = np.all(each, axis=0).tolist()
        return found

    for series, rows in by_series(stock.rows(CompositionRow)).items():
        if settings.compositions[series].discard_offset:
            continue
        crab = np.array([np.multiply(row.by_size, is_empty(row)) for row in rows])
        shares = crab.sum(axis=1) / np.maximum([sum(row.by_size) for row in rows], _NONE)
        if years := [row.year for row, share in zip(rows, shares, strict=True) if share]:
            role = "retention" if rows[0].component != "total" else "selectivity"
            classes = listed(f"{size:g}" for size in settings.sizes.lower[crab.any(axis=0)])
            message = (
                f"compositions.{series} has up to {shares.max():.2%} of its crab in the classes "
                f"from {classes}, where the {role} of {rows[0].fleet} allows none, in "
                f"{listed(years)}. Move them to the next class, or change the curve."
            )
            severity, year = (
                severity_if(shares.max() > _A_REAL_SHARE),
                years[0] if len(years) == 1 else None,
            )
            yield Finding(
                "crab_in_impossible_class", severity, message, rows[0].table, series, year
            )
