"""What the chapters that overlay a comparison's runs share."""

from collections import ChainMap
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, TypeVar

from matplotlib.axes import Axes

from lithodes.assessment.details.tables import with_details
from lithodes.diagnostics.comparison.results import Comparison
from lithodes.results import Assessment, Table
from lithodes.results.tables import Row
from lithodes_services.report import plotting as plot
from lithodes_services.report.common_names import Names, fleet_names, series_names, titled
from lithodes_services.report.confidential import Confidential
from lithodes_services.report.parts import Figure, Notice
from lithodes_services.report.subject import Subject

Panel = TypeVar("Panel")

# Each table's observations, and the share by which a revision may move them.
_OBSERVED = {
    "catch_fits": ("observed", 0.2),
    "index_fits": ("observed", 0.1),
    "composition_samples": ("observed_mean_size", 0.01),
}


def _bare(result: Assessment) -> Assessment:
    return replace(result, detail=None, parts=tuple(map(_bare, result.parts)), fallback=None)


@dataclass(frozen=True)
class Overlay:
    found: Comparison
    subjects: Sequence[Subject]
    """One for each run."""

    @property
    def confidential(self) -> Confidential:
        return self.subjects[0].confidential

    @cached_property
    def _tables(self) -> dict[str, Table]:
        """Only a stock says which of its years are confidential, so no fits are shown without."""
        runs = tuple(
            replace(run, assessment=with_details(o.result, o.stock) if o.stock else _bare(o.result))
            for run, o in zip(self.found.runs, self.subjects, strict=True)
        )
        return {one.name: one for one in replace(self.found, runs=runs).every_table()}

    def table(self, name: str) -> Table:
        """With its units in the report's words. It is empty if no run has it."""
        table = self._tables.get(name, Table(name, "", {}, ()))
        units = (key for key in ("unit", "recruitment_unit") if key in table.columns)
        said = dict.fromkeys(units, lambda unit: self._words.get(unit, unit))
        return table.reworded(**said).with_units(self._words)

    @cached_property
    def _words(self) -> dict[str, str]:
        """One doubtful label spoils the unit that the others are brought to."""
        in_order = sorted(self.subjects, key=lambda one: one.scale.kilograms is not None)
        return dict(ChainMap(*(one.scale.words(one.result) for one in in_order)))

    @cached_property
    def series(self) -> Mapping[str, Names]:
        return {name: series_names(self.table(name), *how) for name, how in _OBSERVED.items()}

    @cached_property
    def fleets(self) -> Names:
        return fleet_names((self.table(o), self.series[o]) for o in ("catch_fits", "index_fits"))

    def matches(self) -> Iterator[Notice]:
        kinds = dict(zip(("catch", "index", "size series"), self.series.values(), strict=True))
        lines = [
            f"{run}: the {kind} {titled(part, own)} is shown as {name}."
            for kind, names in {"fleet": self.fleets, **kinds}.items()
            for (run, part, own), name in names.items()
            if name != titled(part, own)
        ]
        if lines:
            yield Notice("note", "Some names differ, and are matched by their observations.", lines)

    @cached_property
    def _fishing(self) -> dict[str, set[str]]:
        return {run: {*own.cells("fleet")} for run, own in self.table("f").groups("run").items()}

    def hides(self, row: Row, year: int) -> bool:
        """A survey is never confidential. A series from a fleet that may fish is."""
        fleet = row.get("fleet")
        is_fishery = fleet and fleet in self._fishing.get(row["run"], {fleet})
        return bool(is_fishery) and year in self.confidential.years

    def style(self, run: str) -> dict[str, Any]:
        """A run's line is the same in every figure."""
        at = [one.label for one in self.found.runs].index(run)
        return {"label": plot.named(run), **plot.line_style(at)}

    def lacking(self, what: str, *names: str) -> Iterator[Notice]:
        """Names the runs that have none of these tables."""
        have = {run for name in names for run in self.table(name).cells("run")}
        lines = [
            f"{run.label}: "
            + ("its model has none." if one.stock else "only its result is at hand, not its stock.")
            for run, one in zip(self.found.runs, self.subjects, strict=True)
            if run.label not in have
        ]
        if lines:
            yield Notice("note", f"These runs have no {what} to show.", lines)


def figures(
    name: str,
    caption: str,
    panels: Mapping[str, Panel],
    draw: Callable[[Axes, Panel], None],
    columns: int = 2,
) -> Iterator[Figure]:
    """As many as the panels need. Each is titled by its key."""
    for page in plot.pages(list(panels), 3 if columns == 1 else 8):
        canvas, every = plot.panels(len(page), columns)
        for axes, title in zip(every, page, strict=True):
            draw(axes, panels[title])
            plot.title(axes, title)
        plot.legend(canvas)
        yield Figure(name, caption, canvas)
