"""Applies the settings to tables that have been read."""

from collections.abc import Collection, Iterable, Iterator, Mapping
from functools import partial
from typing import Any

import numpy as np

from lithodes.errors import Place
from lithodes.files.given import AnyTable
from lithodes.files.input_table import every_column
from lithodes.files.rows import rows_by, years_of
from lithodes.kinds.account.table import TableAccount
from lithodes.kinds.catch_at_size import CatchTotal, SampledYear
from lithodes.kinds.validation import validate
from lithodes.maths import Array
from lithodes.records.accounts import accounts_of
from lithodes.records.catch_at_size.bootstrap import resampled
from lithodes.records.catch_at_size.columns import TABLES
from lithodes.records.catch_at_size.results import CatchAtSize, YearAtSize
from lithodes.records.catch_at_size.samples import IF_UNUSED, Samples
from lithodes.records.catch_at_size.settings import CatchAtSizeSettings
from lithodes.records.catch_at_size.tables import FleetRecords
from lithodes.results import Finding, Severity

_FEW_UNITS = 3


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
    return _catch_at_size(accounts_of(given, chosen.columns, every_column(TABLES)), chosen)


def _catch_at_size(
    accounts: Mapping[str, TableAccount], settings: CatchAtSizeSettings
) -> CatchAtSize:
    samples, fleet = Samples(accounts["samples"], settings), FleetRecords(accounts)
    total = settings.total or _usual_total(accounts)
    findings: list[Finding] = []
    years = [
        _one_year(year, rows, samples, fleet, total, settings, findings)
        for year, rows in sorted(rows_by(years_of(samples.table)).items())
    ]
    findings += [one for year in years for one in _about_tails(year, settings)]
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


def _in_classes(with_tails: Array, settings: CatchAtSizeSettings) -> Array:
    within = with_tails[..., 1:-1].copy()
    within[..., 0] += with_tails[..., 0] * (settings.below == "pool")
    within[..., -1] += with_tails[..., -1] * (settings.above == "pool")
    return within


def _one_year(
    year: int,
    rows: list[int],
    samples: Samples,
    fleet: FleetRecords,
    total: CatchTotal | None,
    settings: CatchAtSizeSettings,
    findings: list[Finding],
) -> YearAtSize:
    place, breaks = samples.table.place(rows[0]), settings.size_breaks
    vessels = dict(sorted(rows_by(samples.vessels[row] for row in rows).items()))
    # The first and last columns are the tails, outside the size classes.
    classes, counts = (
        np.searchsorted(breaks, samples.sizes[rows], side="right"),
        samples.counts[rows],
    )

    def by_class(groups: Iterable[list[int]]) -> Array:
        return np.array([np.bincount(classes[at], counts[at], len(breaks) + 1) for at in groups])

    def drawn_again(unit: str, replicates: int, seed: int) -> tuple[Array, Array]:
        if len(units := samples.units(rows, unit)) < _FEW_UNITS:
            message = (
                f"The sample size of {year} is resampled from only {len(units)} {unit}(s), so it "
                f"misses how much {unit}s differ, and is too large."
            )
            findings.append(Finding("few_to_resample", "doubt", message, "samples", year=year))
        per_crab = dict(zip(vessels, weights / measured, strict=True))
        of_units = np.array([per_crab[samples.vessels[rows[at[0]]]] for at in units])
        drawn = _in_classes(
            resampled(by_class(units), of_units, replicates, (seed, year)), settings
        )
        drawn = drawn[drawn.any(axis=1)]
        return shares / shares.sum(), drawn / drawn.sum(axis=1, keepdims=True)

    frequencies = by_class(vessels.values())
    measured = frequencies.sum(axis=1)
    first_rows = {vessel: rows[at[0]] for vessel, at in vessels.items()}
    sampled = SampledYear(
        crab_measured=measured,
        vessel_catches=partial(fleet.vessel_catches, year, first_rows),
        fleet_catch=partial(fleet.fleet_catch, year, place),
        observer_cpue=partial(fleet.observer_cpue, year, place),
        pot_lifts=partial(fleet.pot_lifts, year, place),
        distinct=partial(samples.distinct, rows),
        resampled=drawn_again,
    )
    weights = settings.weighting.weights(sampled)
    with_tails = (weights / weights.sum()) @ (frequencies / measured[:, None])
    shares = _in_classes(with_tails, settings)
    if not shares.any():
        problem = f"no crab of {year} is within the size classes"
        raise samples.table.fault(rows[0], "size", problem)
    crab = total.crab(sampled) if total else None
    return YearAtSize(
        year=year,
        sample_size=float(settings.sample_size.sample_size(sampled)),
        vessels_sampled=len(vessels.keys() - {""}),
        crab_measured=float(measured.sum()),
        share_below=float(with_tails[0]),
        share_above=float(with_tails[-1]),
        proportions=tuple((shares / shares.sum()).tolist()),
        total=crab,
        numbers=None if crab is None else tuple((crab * shares).tolist()),
    )
