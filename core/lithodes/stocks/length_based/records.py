"""A length-based stock's records as their author meant them, before they are validated."""

from collections.abc import Callable, Collection, Iterator, Sequence
from dataclasses import replace
from functools import partial

from lithodes.files.labels import merged_labels, respellings
from lithodes.files.table import Record
from lithodes.kinds.settings import walk
from lithodes.kinds.validation import Row
from lithodes.results import Case, Finding, about_cases
from lithodes.stocks.length_based import tables, unobserved
from lithodes.stocks.length_based.settings import LengthBasedSettings
from lithodes.stocks.length_based.unobserved import Understood


def understood(
    settings: LengthBasedSettings, table: type[Row], records: Sequence[Record]
) -> Understood:
    name = table.table
    steps: list[Callable[[Sequence[Record]], Understood]] = [
        partial(_respelled, settings, table),
        partial(unobserved.without_codes, name),
        partial(unobserved.without_empty_rows, name),
    ]
    if table is tables.CompositionRow:
        steps.append(partial(unobserved.with_empty_classes, name))
    if table is tables.CatchRow:
        fitted = [one.name for one in settings.calendar.seasons if not one.removals.catch_is_known]
        cells = partial(settings.cells, table)
        steps.append(partial(unobserved.without_closed_years, cells=cells, fitted=fitted))
    kept, findings = list(records), []
    for step in steps:
        kept, found = step(kept)
        findings += found
    if table is tables.CovariateRow and kept:
        findings += _unused_covariates(settings, kept)
    lead = "These data have weight = 0, so they are not fitted"
    unweighted = _unweighted(settings, table) if kept else ()
    return kept, findings + about_cases("zero_weight", "note", lead, unweighted)


def _respelled(
    settings: LengthBasedSettings, table: type[Row], records: Sequence[Record]
) -> Understood:
    known: dict[str, Collection[str]] = {
        "series": getattr(settings, table.table) if issubclass(table, tables.Observation) else (),
        "fleet": settings.fleets,
        "season": settings.calendar.names,
        "catchability_of": settings.indices,
        "covariate": _covariates(settings) if table is tables.CovariateRow and records else (),
    }
    kept, findings = list(records), []
    for column, names in known.items():
        typed = (str(one.cells[column]) for one in records if column in one.cells)
        if changes := respellings(typed, list(dict.fromkeys(names))):
            findings += merged_labels(changes, table.table)
            kept = [
                replace(one, cells={**one.cells, column: changes[one.cells[column]]})
                if one.cells.get(column) in changes
                else one
                for one in kept
            ]
    return kept, findings


def _covariates(settings: LengthBasedSettings) -> list[str]:
    return [name for _, one in walk(settings) if (name := getattr(one, "covariate", ""))]


def _unused_covariates(settings: LengthBasedSettings, records: Sequence[Record]) -> list[Finding]:
    used, table = _covariates(settings), tables.CovariateRow.table
    names = (str(one.cells.get("covariate")) for one in records)
    cases = (Case(name, table) for name in names if name not in used)
    return about_cases("unused_rows", "note", "No setting uses these covariates", cases)


def _unweighted(settings: LengthBasedSettings, table: type[Row]) -> Iterator[Case]:
    name = table.table
    if issubclass(table, tables.Observation):
        for series, one in getattr(settings, name).items():
            if not one.weight:
                yield Case(f"{name}.{series}", name, series)
    elif table in (tables.TagRow, tables.IncrementRow) and not getattr(settings, name).weight:
        yield Case(name, name)
