"""The runs' recruitment, F, M, selectivity and retention, over one another."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

from matplotlib.axes import Axes

from lithodes.results import Table, YearEstimate
from lithodes.results.tables import year_spans
from lithodes_services.report import plotting as plot
from lithodes_services.report.common_names import renamed
from lithodes_services.report.overlay import Overlay, figures
from lithodes_services.report.parts import Exhibit, Item

MOST_BANDS = 4
"""With more runs than this, only the base has its interval drawn."""
_MOST_PERIODS = 4

_Curve: TypeAlias = tuple[tuple[float, float], ...]
"""Sizes and values."""


def recruits_and_rates(overlay: Overlay) -> Iterator[Item]:
    yield from _recruitment(overlay)
    yield from overlay.lacking("F or M", "f", "natural_mortality")
    f = overlay.table("f").where(lambda row: row["year"] not in overlay.confidential.years)
    panels = _by_sex(renamed(f, "fleet", overlay.fleets), "year")
    caption = "Fully selected fishing mortality by run, added over a year's seasons."
    yield from figures("f by run", caption, panels, partial(_yearly, overlay, "F (per year)", 0))
    m = overlay.table("natural_mortality").reworded(crab=lambda crab: f"M, {crab}")
    m = renamed(m, "crab", {})
    smallest = {key: min(own.cells("size")) for key, own in m.groups("run", "crab").items()}
    by_year = m.where(lambda row: row["size"] == smallest[row["run"], row["crab"]]).groups("crab")
    caption = "Natural mortality of the smallest size class, by year and run."
    yield from figures("m by run", caption, by_year, partial(_steps, overlay))
    if any(len({*own.cells("value")}) > 1 for own in m.groups("run", "crab", "year").values()):
        yield from _curves(overlay, "Natural mortality", m.groups("crab"))


def gear(overlay: Overlay) -> Iterator[Item]:
    yield from overlay.lacking("selectivity", "selectivity")
    for name in ("selectivity", "retention"):
        panels = _by_sex(renamed(overlay.table(name), "fleet", overlay.fleets), "year", "size")
        yield from _curves(overlay, name.capitalize(), panels)


def _recruitment(overlay: Overlay) -> Iterator[Item]:
    recruits = overlay.table("recruitment")
    yield from overlay.lacking("recruitment", "recruitment")
    by_unit = recruits.groups("unit")
    bands = len(overlay.found.runs) if len(overlay.found.runs) <= MOST_BANDS else 1
    caption = f"Recruits by run, with 95% intervals{' for the first' * (bands == 1)}."
    if len(by_unit) > 1:
        caption += " Runs whose units of numbers cannot safely be converted stand apart."
    panels = {f"In {unit}" * (len(by_unit) > 1): own for unit, own in by_unit.items()}
    yield from figures("recruitment by run", caption, panels, partial(_recruits, overlay, bands), 1)
    for unit, own in by_unit.items():
        wide = own.select("year", "run", "value", "se").sorted_by("year")
        order = (f"{key}:{run}" for run in own.groups("run") for key in ("value", "se"))
        wide = wide.wide("run", "value", "se").select("year", *order)
        yield Exhibit(wide, "recruitment by run", f"Recruits by run ({unit}).")


def _recruits(overlay: Overlay, bands: int, axes: Axes, panel: Table) -> None:
    _yearly(overlay, f"Recruits ({panel.rows[0]['unit']})", bands, axes, panel)


def _yearly(overlay: Overlay, label: str, bands: int, axes: Axes, panel: Table) -> None:
    """The first few runs have their intervals."""
    for at, (run, own) in enumerate(panel.groups("run").items()):
        each = (
            YearEstimate(r["year"], r["value"], r["se"] if at < bands else None) for r in own.rows
        )
        plot.band(axes, list(each), **overlay.style(run))
    plot.whole_numbers(axes)
    plot.from_zero(axes, label, panel.cells("value"))


def _steps(overlay: Overlay, axes: Axes, panel: Table) -> None:
    for run, own in panel.groups("run").items():
        axes.step(*plot.arrays(own, "year", "value"), where="mid", **overlay.style(run))
    plot.whole_numbers(axes)
    plot.from_zero(axes, "M (per year)")


def _by_sex(table: Table, *keys: str) -> dict[str, Table]:
    """A fleet's panels. Sexes that are alike in every run share one."""
    panels = {}
    for fleet, own in table.groups("fleet").items():
        sexes = own.groups("sex")
        values = {
            frozenset((row["run"], *map(row.get, keys), f"{row['value']:.6g}") for row in one.rows)
            for one in sexes.values()
        }
        # Females may stop growing sooner, and so have fewer classes.
        if len(sexes) > 1 and all(one <= max(values, key=len) for one in values):
            panels[f"{fleet}, both sexes"] = max(sexes.values(), key=lambda one: len(one.rows))
        else:
            panels |= {f"{fleet}, {sex}s": one for sex, one in sexes.items()}
    return panels


@dataclass
class _Period:
    """Years in which no run's curve changes."""

    years: list[int]
    curves: dict[str, _Curve]
    axis: str


def _periods(table: Table) -> list[_Period]:
    found: list[_Period] = []
    for year, own in sorted(table.groups("year").items()):
        curves = {
            run: tuple(zip(one.cells("size"), one.cells("value"), strict=True))
            for run, one in own.groups("run").items()
        }
        for period in reversed(found):
            if all(period.curves.get(run, curve) == curve for run, curve in curves.items()):
                period.years.append(year)
                period.curves |= curves
                break
        else:
            found.append(_Period([year], curves, table.columns["value"].heading))
    return found


def _curves(overlay: Overlay, name: str, tables: dict[str, Table]) -> Iterator[Item]:
    panels, caption = {}, f"{name} by size and run, in each period in which no run's curve changes."
    is_thinned = False
    for title, table in tables.items():
        periods = _periods(table)
        if len(periods) > _MOST_PERIODS:
            last = max(periods[1:], key=lambda one: one.years[-1])
            periods, is_thinned = [periods[0], last], True
        for one in periods:
            panels[title + f", {year_spans(one.years)}" * (len(periods) > 1)] = one
    caption += " Of a curve that changes often, the first and last are shown." * is_thinned
    yield from figures(f"{name} at size by run", caption, panels, partial(_period, overlay))


def _period(overlay: Overlay, axes: Axes, period: _Period) -> None:
    for run in (one.label for one in overlay.found.runs if one.label in period.curves):
        axes.plot(*zip(*period.curves[run], strict=True), **overlay.style(run))
    axes.set_xlabel("Size (mm)")
    plot.from_zero(axes, period.axis)
