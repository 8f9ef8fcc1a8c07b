"""Each run's own tables beneath one another, in the base's units, ready to be overlaid."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from lithodes.diagnostics.columns import quantities
from lithodes.results import YEAR, Assessment, Column, Table
from lithodes.results.findings import doubts_units
from lithodes.results.stacking import stacked
from lithodes.results.tables import Row, yearly
from lithodes.units import crab_in

RUN = Column("Run", of="label", type="text", about="The run's label.")

_FITS = ("series", "fleet", "year", "season", "crab", "unit", "observed", "predicted", "input_cv")
_BY_SIZE = ("year", "size", "value")
# With the columns that each must have, since a plugin's model may use one of these names.
_OVERLAID = {
    "natural_parameters": ("label", "years", "value", "se", "unit", "status", "yearly"),
    "index_fits": _FITS,
    "catch_fits": _FITS,
    "pooled_compositions": ("series", "crab", "size", "observed", "predicted"),
    "composition_samples": ("series", "year", "observed_mean_size", "predicted_mean_size"),
    "size_classes": ("size", "size_from", "size_to"),
    "selectivity": ("fleet", "sex", *_BY_SIZE),
    "retention": ("fleet", "sex", *_BY_SIZE),
    "natural_mortality": ("crab", *_BY_SIZE),
    "f": ("fleet", "sex", "year", "value"),
}
_AMOUNTS = {
    *("value", "se", "observed", "predicted"),
    *("input_lower", "input_upper", "effective_lower", "effective_upper"),
}
_POINTS = ("mmb", "b_msy", "status", "f_msy", "f_ofl", "ofl", "abc")


class Converted(NamedTuple):
    """A run with what brings it to the base's units."""

    label: str
    result: Assessment
    units: Mapping[str, tuple[str, float]]
    """For each of its own that can be converted, the base's and the factor."""

    @classmethod
    def of(
        cls, label: str, result: Assessment, base: Assessment, biomass_factor: float | None
    ) -> "Converted":
        pairs = (
            (result.biomass_unit, base.biomass_unit, biomass_factor),
            (result.numbers_unit, base.numbers_unit, _numbers_factor(result, base)),
        )
        return cls(
            label, result, {own: (to, factor) for own, to, factor in pairs if own and factor}
        )

    def row(self, row: Row) -> Row:
        if row.get("unit") not in self.units:
            return row
        unit, factor = self.units[row["unit"]]
        amounts = {key: row[key] and row[key] * factor for key in _AMOUNTS.intersection(row)}
        return {**row, **amounts, "unit": unit}


def _numbers_factor(result: Assessment, base: Assessment) -> float | None:
    """A label that is known to be wrong would make a wrong factor."""
    if doubts_units((*result.findings, *base.findings)):
        return None
    try:
        return crab_in(result.numbers_unit) / crab_in(base.numbers_unit)
    except ValueError:
        return None


def from_results(runs: Sequence[Converted]) -> Iterator[Table]:
    """What even a saved result has."""
    rows = (
        run.row({**vars(one), "label": run.label, "unit": run.result.numbers_unit})
        for run in runs
        for one in run.result.recruitment
    )
    about, value = "Recruits by run.", Column("Recruits", about="The recruits of both sexes.")
    yield yearly("recruitment", about, rows, value, run=RUN, unit=Column("Unit"))
    yield stacked([_of_run(run, run.result.table("parameters")) for run in runs])


def from_stocks(runs: Sequence[Converted]) -> Iterator[Table]:
    """A table that no run can give is left out."""
    alike: dict[str, list[Table]] = defaultdict(list)
    points = []
    for run in runs:
        own = {one.name: one for one in run.result.further()}
        points.append(_reference_points(run, own.get("mean_recruitment")))
        if "yearly_inputs" in own:
            own.setdefault("index_fits", _survey_fits(own["yearly_inputs"], run.result))
        for name, needed in _OVERLAID.items():
            whole = own[name].with_column("part", Column("Part"), "", True) if name in own else None
            for table in filter(None, (whole, own.get(f"part_{name}"))):
                if table.rows and table.columns.keys() >= set(needed):
                    alike[name].append(replace(_of_run(run, table), name=name))
    yield Table.of(
        "reference_points",
        "Reference points by run.",
        points,
        run=RUN,
        year=YEAR,
        tier=Column("Tier"),
        **quantities(runs[0].result.biomass_unit, *_POINTS),
        mean_recruitment=Column(
            "Mean recruitment", about="Of both sexes, in the years that the advice averages."
        ),
        recruitment_years=Column("Its years", type="text", about="The first and last of those."),
        recruitment_unit=Column("Its unit", type="text", about="The unit of those recruits."),
    )
    yield from (stacked(alike[name]) for name in _OVERLAID if name in alike)


def _of_run(run: Converted, table: Table) -> Table:
    table = replace(table, rows=tuple(map(run.row, table.rows)))
    return table.with_column("run", replace(RUN, of=""), run.label, first=True)


def _reference_points(run: Converted, recruits: Table | None) -> Row:
    result, mean = run.result, dict[str, object]()
    _, factor = run.units.get(result.biomass_unit, ("", None))
    found = {name: getattr(result.advice, name, None) for name in ("year", "tier", *_POINTS)}
    for name in ("mmb", "b_msy", "ofl", "abc"):
        found[name] = None if factor is None or (own := found[name]) is None else own * factor
    for row in recruits.rows if recruits else ():
        mean = {**run.row({**row, "unit": result.numbers_unit})}
    return found | {
        "label": run.label,
        "mean_recruitment": mean.get("value"),
        "recruitment_years": "{first_year}-{last_year}".format_map(mean) if mean else None,
        "recruitment_unit": mean.get("unit"),
    }


def _survey_fits(inputs: Table, result: Assessment) -> Table:
    """A smoothed MMB is the fit to the survey, in the years when every stratum was surveyed."""
    surveys = inputs.where(kind="survey", unit=result.biomass_unit)
    strata, by_year = len(surveys.groups("series")), surveys.groups("year")
    rows = []
    for one in result.mmb:
        if (seen := by_year.get(one.year)) and len(seen.rows) == strata:
            total, se = sum(seen.cells("value")), math.hypot(*filter(None, seen.cells("se")))
            keys = {"series": "survey", "fleet": "", "season": "", "crab": "all"}
            fit = {"observed": total, "predicted": one.value, "input_cv": se and se / total}
            rows.append({**keys, **fit, "year": one.year, "unit": result.biomass_unit})
    columns = {name: Column(name.capitalize()) for name in _FITS}
    columns["input_cv"] = Column("Input CV", form=3, about="The CV in the data.")
    return Table.of("index_fits", "Observed and predicted indices.", rows, **columns)
