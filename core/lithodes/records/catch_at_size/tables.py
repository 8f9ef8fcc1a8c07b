"""The fleet's tables behind catch at size. Each is checked when a method first asks for it."""

from collections.abc import Mapping
from functools import cached_property

import numpy as np

from lithodes.errors import InputError, Place
from lithodes.files.columns import Columns
from lithodes.files.rows import labels, one_row_each, rows_by, years_of
from lithodes.kinds.account.table import TableAccount
from lithodes.maths import Array

# With one of these, a vessel's year is spread over rows that add up.
_LANDING_COLUMNS = ("ticket", "trip", "date", "landing_date")


class FleetRecords:
    """The catches, observed pots and effort. A `place` is that of the sample that needs a value."""

    def __init__(self, accounts: Mapping[str, TableAccount]) -> None:
        self._accounts = accounts
        for name, amount in (("catches", "catch"), ("effort", "pot_lifts")):
            if account := accounts.get(name):
                account.respell("vessel", known=set(map(str, accounts["samples"].cells("vessel"))))
                account.leave_out_totals("vessel", amount)
                account.leave_out_totals("ticket", by=("year",))
                account.doubt_codes(amount)
        if pots := accounts.get("pots"):
            pots.leave_out_totals("vessel")
            pots.leave_out_failures()
            pots.blank_codes("crab", "pot_lifts")
            pots.leave_out_blanks("crab", "pot_lifts")

    def _table(self, name: str, *counts: str) -> Columns:
        if name not in self._accounts:
            raise InputError(f"the chosen methods need the table of {name}", field=name)
        table = self._accounts[name].table
        table.require_rows()
        table.require_columns("year", *counts[:1])
        return table.with_counts(counts)

    def _added(self, table: Columns, role: str) -> dict[int, dict[str, float]]:
        years, amounts = years_of(table), table.amounts(role)
        by_vessel = "vessel" in table
        vessels = labels(table, "vessel") if by_vessel else [""] * len(table)
        keys = list(zip(years, vessels, strict=True))
        if by_landing := [name for name in _LANDING_COLUMNS if name in table]:
            table.require_columns(*by_landing)
        else:
            one_row_each(table, keys, "year, vessel" if by_vessel else "year")
        totals: dict[int, dict[str, float]] = {}
        for (year, vessel), rows in rows_by(keys).items():
            totals.setdefault(year, {})[vessel] = float(amounts[rows].sum())
        return totals

    @cached_property
    def catches(self) -> dict[int, dict[str, float]]:
        return self._added(self._table("catches", "catch"), "catch")

    @cached_property
    def _effort(self) -> dict[int, dict[str, float]]:
        return self._added(self._table("effort", "pot_lifts"), "pot_lifts")

    @cached_property
    def _cpue(self) -> dict[int, float]:
        table, name = self._table("pots", "crab", "pot_lifts"), "pot_lifts"
        years, crab = years_of(table), table.amounts("crab")
        # Without pot lifts each row is one pot, which a table of one row a year cannot mean.
        by_pot = name not in table and len(set(years)) < len(years)
        pots = np.ones(len(table)) if by_pot else table.amounts(name)
        table.require(pots > 0, name, "should be above zero")
        return {year: float(crab[at].sum() / pots[at].sum()) for year, at in rows_by(years).items()}

    def _lacks(self, name: str, what: str, place: Place, field: str) -> InputError:
        return InputError(f"{self._table(name).file} has no {what}", place, field)

    def vessel_catches(self, year: int, first_rows: dict[str, int]) -> Array:
        """`first_rows` gives each sampled vessel's first row among the samples."""
        catches, samples = self.catches.get(year, {}), self._accounts["samples"].table
        name = "vessel"
        if name not in samples:
            problem = (
                "this column is needed to weight by catch; without it, give --weighting pooled"
            )
            raise InputError(problem, Place(samples.file), name)
        self._table("catches").require_columns("year", name, "catch")
        for vessel, row in first_rows.items():
            if not catches.get(vessel):
                what = f"catch by vessel {samples.text(name, blanks=True)[row]!r} in {year}"
                raise self._lacks("catches", what, samples.place(row), name)
        return np.array([catches[vessel] for vessel in first_rows])

    def fleet_catch(self, year: int, place: Place) -> float:
        if not (crab := sum(self.catches.get(year, {}).values())):
            raise self._lacks("catches", f"catch in {year}", place, "year")
        return crab

    def pot_lifts(self, year: int, place: Place) -> float:
        if not (pots := sum(self._effort.get(year, {}).values())):
            raise self._lacks("effort", f"pot lifts in {year}", place, "year")
        return pots

    def observer_cpue(self, year: int, place: Place) -> float:
        if not self._cpue.get(year):
            raise self._lacks("pots", f"crab in {year}", place, "year")
        return self._cpue[year]
