"""Sets one run beside the base: what differs, and which of their figures can be compared."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from lithodes.diagnostics.comparison.input_differences import setting_differences, table_differences
from lithodes.diagnostics.comparison.results import (
    ComparedRun,
    SettingDifference,
    TableDifference,
)
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.results import Assessment, Finding, listed
from lithodes.results.findings import SIMULATED_DATA
from lithodes.stocks.length_based import tables
from lithodes.stocks.length_based.settings import (
    is_length_based,
)
from lithodes.stocks.length_based.vocabulary import DATA_COMPONENTS
from lithodes.stocks.series_names import names_taken_from, renamed_stock
from lithodes.units import kilograms_in

# Any other table is taken to hold observations, which errs toward a warning.
_NOT_OBSERVED = {
    row.table for row in (tables.SizeRow, tables.WeightRow, tables.SeasonRow, tables.HandlingRow)
}
_WEIGHING = {"weight", "likelihood", "precision", "sample_size_factor", "tail_compression"}


class Run(NamedTuple):
    label: str
    stock: Stock[AssessmentModel] | None
    """None for a saved result."""
    assessment: Assessment


@dataclass
class _Inputs:
    settings: list[SettingDifference] = field(default_factory=list)
    data: list[TableDifference] = field(default_factory=list)
    unlike: list[str] = field(default_factory=list)
    """What makes the likelihoods those of other data."""
    constraints: list[str] = field(default_factory=list)
    is_unknown: bool = False

    def add(self, base: Stock[AssessmentModel], other: Stock[AssessmentModel], part: str) -> None:
        base = renamed_stock(base, names_taken_from(base, other))
        other = renamed_stock(other, names_taken_from(other, base))
        settings, data = list(setting_differences(base, other)), table_differences(base, other)
        # Another model's settings may choose among its data, in ways that only it knows.
        self.is_unknown |= bool(settings) and not is_length_based(base.settings) and not base.parts
        for one in settings:
            path, words = part + one.setting, one.setting.replace("[", ".").split(".")
            self.settings.append(replace(one, setting=path))
            if words[0] == "penalties" or "prior" in words or "prior =" in f"{one.base}{one.value}":
                self.constraints.append(path)
            if words[0] in ("type", "objective_constants") or (
                words[0] in base.tables and _WEIGHING.intersection(words)
            ):
                self.unlike.append(path)
        for table in data:
            self.data.append(replace(table, table=part + table.table))
            if not (is_length_based(base.settings) and table.table in _NOT_OBSERVED):
                self.unlike.append(f"the {part}{table.table} table")
        if base.parts.keys() != other.parts.keys():
            self.unlike.append(f"{part}parts")
        for name in base.parts:
            if name in other.parts:
                self.add(base.parts[name], other.parts[name], f"{part}{name}.")


def _biomass_factor(unit: str, base_unit: str) -> float | None:
    try:
        return 1.0 if unit == base_unit else kilograms_in(unit) / kilograms_in(base_unit)
    except ValueError:
        return None


def beside(base: Run, run: Run) -> tuple[ComparedRun, list[Finding]]:
    """The run, and findings about comparing it."""
    inputs, known = _Inputs(), base.stock is not None and run.stock is not None
    if base.stock and run.stock:
        inputs.add(base.stock, run.stock, "")
    else:
        was, now = (
            {t.name for t in one.assessment.likelihood_terms if t.component in DATA_COMPONENTS}
            for one in (base, run)
        )
        inputs.unlike += sorted(was ^ now)
    comparable = (known and not inputs.is_unknown) or run is base or None
    compared = ComparedRun(
        label=run.label,
        assessment=run.assessment,
        inputs_compared=known,
        likelihood_comparable=False if inputs.unlike else comparable,
        biomass_factor=_biomass_factor(run.assessment.biomass_unit, base.assessment.biomass_unit),
        settings=tuple(inputs.settings),
        data=tuple(inputs.data),
    )
    findings = [*_about_fit(run.assessment)]
    if run is not base:
        findings += [*_about_likelihoods(base, compared, inputs), *_about_figures(base, compared)]
    return compared, [one.about(run.label) for one in findings]


def _about_fit(result: Assessment) -> Iterator[Finding]:
    if result.simulated:
        message = "some data are simulated, so this is a demonstration and not advice."
        yield Finding(SIMULATED_DATA, "note", message)
    if not result.fitted:
        message = "the model was evaluated at its start, and not fitted."
        yield Finding("not_fitted", "doubt", message)
    elif not result.converged:
        message = "the fit did not converge. Do not use its figures."
        yield Finding("run_not_converged", "serious", message)


def _about_likelihoods(base: Run, run: ComparedRun, inputs: _Inputs) -> Iterator[Finding]:
    if not run.inputs_compared:
        message = "settings and data are not compared, since a saved result holds neither."
        yield Finding("inputs_not_compared", "note", message)
    if not (base.assessment.objective or run.assessment.objective):
        return
    if inputs.unlike:
        yield Finding(
            "likelihood_not_comparable",
            "doubt",
            f"its likelihood is not comparable with that of {base.label}, so a lower one is not a "
            f"better fit. They differ in {listed(dict.fromkeys(inputs.unlike))}.",
        )
    elif run.likelihood_comparable is None:
        message = f"its likelihood is comparable only if it fits the same data as {base.label}."
        yield Finding("likelihood_may_not_compare", "doubt", message)
    elif inputs.constraints:
        yield Finding(
            "penalties_differ",
            "doubt",
            "compare the data's components and not the objective, since penalties or priors "
            f"differ: {listed(inputs.constraints)}.",
        )


def _about_figures(base: Run, run: ComparedRun) -> Iterator[Finding]:
    own, theirs = run.assessment, base.assessment
    units = (
        f"its biomass is in {own.biomass_unit} and that of {base.label} in {theirs.biomass_unit}"
    )
    if run.biomass_factor is None:
        message = f"{units}. These cannot be converted, so its biomass and catch are left out."
        yield Finding("units_not_convertible", "doubt", message)
    elif run.biomass_factor != 1:
        yield Finding(
            "units_converted",
            "doubt",
            f"{units}, so its figures are multiplied by {run.biomass_factor:.6g}. "
            "A GMACS folder's unit is only a label: check it.",
        )
    if own.advice and theirs.advice and own.advice.year != theirs.advice.year:
        message = f"its advice is for {own.advice.year}, and not {theirs.advice.year}."
        yield Finding("advice_year_differs", "doubt", message)
    if own.advice and theirs.advice and own.advice.tier != theirs.advice.tier:
        message = f"it is in Tier {own.advice.tier}, and {base.label} in Tier {theirs.advice.tier}."
        yield Finding("tier_differs", "doubt", message)
