"""Applies the settings to tables that have been read."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from lithodes.errors import InputError, Place
from lithodes.files.columns import load_columns
from lithodes.files.given import AnyTable
from lithodes.files.rows import rows_by, years_of
from lithodes.kinds.catch_at_size import CatchTotal, SampledYear
from lithodes.kinds.validation import validate
from lithodes.records.catch_at_size.results import CatchAtSize, YearAtSize
from lithodes.records.catch_at_size.settings import CatchAtSizeSettings
from lithodes.records.catch_at_size.tables import CatchAtSizeTables, FleetRecords, Samples
from lithodes.results import Finding, Severity


def estimate_catch_at_size(
    samples: AnyTable,
    catches: "AnyTable | None" = None,
    *,
    pots: "AnyTable | None" = None,
    effort: "AnyTable | None" = None,
    **settings: Any,
) -> CatchAtSize:
    """Size compositions by year. Other keywords are the fields of `CatchAtSizeSettings`."""
    chosen = validate(CatchAtSizeSettings, settings, Place("options"))
    others = {"catches": catches, "pots": pots, "effort": effort}
    read = {role: load_columns(one, role) for role, one in others.items() if one is not None}
    return _catch_at_size(CatchAtSizeTables(load_columns(samples, "samples"), **read), chosen)


def _catch_at_size(tables: CatchAtSizeTables, settings: CatchAtSizeSettings) -> CatchAtSize:
    samples, fleet = Samples(tables.samples, settings), FleetRecords(tables, settings)
    total = settings.total or _usual_total(tables)
    years = []
    for year, every_row in sorted(rows_by(years_of(samples.table)).items()):
        if rows := [row for row in every_row if samples.kept[row]]:
            years.append(_one_year(year, rows, samples, fleet, total, settings))
    findings = [*samples.findings, *(one for year in years for one in _about_tails(year, settings))]
    if tables.catches is not None:
        fished = {year for year, catches in fleet.catches.items() if any(catches.values())}
        if unsampled := sorted(fished - {one.year for one in years}):
            message = f"There is catch but no sample in {', '.join(map(str, unsampled))}."
            only = unsampled[0] if len(unsampled) == 1 else None
            findings.append(Finding("catch_not_sampled", "doubt", message, "samples", year=only))
    return CatchAtSize(settings.size_breaks, tuple(years), findings=tuple(findings))


def _about_tails(one: YearAtSize, settings: CatchAtSizeSettings) -> Iterator[Finding]:
    tails = (settings.below, one.share_below, "below"), (settings.above, one.share_above, "above")
    for treatment, share, side in tails:
        if treatment == "drop" and share:
            message = f"Left out {share:.2%} of {one.year}'s catch, {side} the size classes."
            yield Finding("tail_left_out", "note", message, "samples", year=one.year)
        elif share > 0.5:
            message = f"{share:.0%} of {one.year}'s catch is {side} the classes. Are sizes in mm?"
            # A wide plus group can hold half the catch, but hardly all of it.
            severity: Severity = "serious" if share > 0.9 else "doubt"
            yield Finding("sizes_outside_classes", severity, message, "samples", year=one.year)


def _usual_total(tables: CatchAtSizeTables) -> CatchTotal | None:
    if tables.pots is not None or tables.effort is not None:
        return CatchTotal.model_validate("observer_cpue")
    return None if tables.catches is None else CatchTotal.model_validate("landed")


def _one_year(
    year: int,
    rows: list[int],
    samples: Samples,
    fleet: FleetRecords,
    total: CatchTotal | None,
    settings: CatchAtSizeSettings,
) -> YearAtSize:
    place, breaks = samples.table.place(rows[0]), settings.size_breaks
    vessels = dict(sorted(rows_by(samples.vessels[row] for row in rows).items()))
    # The first and last columns are the tails, outside the size classes.
    classes, counts = (
        np.searchsorted(breaks, samples.sizes[rows], side="right"),
        samples.counts[rows],
    )
    frequencies = np.array(
        [np.bincount(classes[at], counts[at], len(breaks) + 1) for at in vessels.values()]
    )
    measured = frequencies.sum(axis=1)
    first_rows = {vessel: rows[at[0]] for vessel, at in vessels.items()}
    sampled = SampledYear(
        crab_measured=measured,
        vessel_catches=partial(fleet.vessel_catches, year, first_rows),
        fleet_catch=partial(fleet.fleet_catch, year, place),
        observer_cpue=partial(fleet.observer_cpue, year, place),
        pot_lifts=partial(fleet.pot_lifts, year, place),
        distinct=partial(samples.distinct, rows),
    )
    weights = settings.weighting.weights(sampled)
    below, *within, above = (weights / weights.sum()) @ (frequencies / measured[:, None])
    shares = np.array(within)
    shares[0] += below if settings.below == "pool" else 0
    shares[-1] += above if settings.above == "pool" else 0
    if not shares.any():
        problem = f"no crab of {year} is within the size classes"
        raise InputError(problem, place, settings.column("size"))
    crab = total.crab(sampled) if total else None
    return YearAtSize(
        year=year,
        sample_size=float(settings.sample_size.sample_size(sampled)),
        vessels_sampled=len(vessels),
        crab_measured=float(measured.sum()),
        share_below=float(below),
        share_above=float(above),
        proportions=tuple((shares / shares.sum()).tolist()),
        total=crab,
        numbers=None if crab is None else tuple((crab * shares).tolist()),
    )
