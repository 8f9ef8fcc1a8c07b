"""Applies the settings to tables that have been read."""

from collections.abc import Collection, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from lithodes.errors import Place
from lithodes.files.given import AnyTable
from lithodes.files.rows import rows_by, years_of
from lithodes.kinds.account.table import TableAccount
from lithodes.kinds.catch_at_size import CatchTotal, SampledYear
from lithodes.kinds.validation import validate
from lithodes.records.accounts import accounts_of
from lithodes.records.catch_at_size.results import CatchAtSize, YearAtSize
from lithodes.records.catch_at_size.samples import IF_UNUSED, Samples
from lithodes.records.catch_at_size.settings import COLUMNS, CatchAtSizeSettings
from lithodes.records.catch_at_size.tables import FleetRecords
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
    given = {"samples": samples, "catches": catches, "pots": pots, "effort": effort}
    return _catch_at_size(accounts_of(given, chosen.columns, COLUMNS), chosen)


def _catch_at_size(
    accounts: Mapping[str, TableAccount], settings: CatchAtSizeSettings
) -> CatchAtSize:
    samples, fleet = Samples(accounts["samples"], settings), FleetRecords(accounts)
    total = settings.total or _usual_total(accounts)
    years = [
        _one_year(year, rows, samples, fleet, total, settings)
        for year, rows in sorted(rows_by(years_of(samples.table)).items())
    ]
    findings = [one for year in years for one in _about_tails(year, settings)]
    if "catches" in accounts:
        fished = {year for year, catches in fleet.catches.items() if any(catches.values())}
        if unsampled := sorted(fished - {one.year for one in years}):
            message = f"There is catch but no sample in {', '.join(map(str, unsampled))}."
            only = unsampled[0] if len(unsampled) == 1 else None
            findings.append(Finding("catch_not_sampled", "doubt", message, "samples", year=only))
    for role, account in accounts.items():
        is_by_crab = role == "samples" and "count" not in account.table
        findings += account.closed(IF_UNUSED if is_by_crab else {})
    notes = tuple(one.rows_used() for one in accounts.values())
    return CatchAtSize(settings.size_breaks, tuple(years), (), notes, findings=tuple(findings))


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


def _usual_total(tables: Collection[str]) -> CatchTotal | None:
    if "pots" in tables or "effort" in tables:
        return CatchTotal.model_validate("observer_cpue")
    return CatchTotal.model_validate("landed") if "catches" in tables else None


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
        raise samples.table.fault(rows[0], "size", problem)
    crab = total.crab(sampled) if total else None
    return YearAtSize(
        year=year,
        sample_size=float(settings.sample_size.sample_size(sampled)),
        vessels_sampled=len(vessels.keys() - {""}),
        crab_measured=float(measured.sum()),
        share_below=float(below),
        share_above=float(above),
        proportions=tuple((shares / shares.sum()).tolist()),
        total=crab,
        numbers=None if crab is None else tuple((crab * shares).tolist()),
    )
