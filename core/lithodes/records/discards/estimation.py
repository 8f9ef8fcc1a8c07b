"""Applies the settings to tables that have been read."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import asdict, replace
from typing import Any, TypeAlias

from lithodes.errors import InputError, Place
from lithodes.files.given import AnyTable
from lithodes.files.input_table import every_column
from lithodes.kinds.discards import Basis, DiscardHistory, Landings, Prediction, Working
from lithodes.kinds.validation import validate
from lithodes.records.accounts import accounts_of
from lithodes.records.discards import results
from lithodes.records.discards.columns import TABLES
from lithodes.records.discards.observed import Sample, estimate_year, known
from lithodes.records.discards.results import DiscardEstimate, Discards
from lithodes.records.discards.settings import DiscardSettings
from lithodes.records.discards.sizes import read_proportions, read_size_classes
from lithodes.records.discards.tables import (
    DiscardTables,
    lists_pots,
    read_observer,
    read_tickets,
)
from lithodes.results import Finding, as_findings

_Found: TypeAlias = (
    DiscardEstimate
    | results.FisheryYear
    | results.ObservedRates
    | results.ApproachWorking
    | Finding
)


def estimate_discards(
    observer: AnyTable,
    tickets: AnyTable,
    *,
    unobserved: "AnyTable | None" = None,
    discard_sizes: "AnyTable | None" = None,
    trawl_sizes: "AnyTable | None" = None,
    size_classes: "AnyTable | None" = None,
    **settings: Any,
) -> Discards:
    """Discards and their mortality by year. Other keywords are the fields of `DiscardSettings`."""
    chosen = validate(DiscardSettings, settings, Place("options"))
    given = {
        "observer": observer,
        "tickets": tickets,
        "unobserved": unobserved,
        "discard_sizes": discard_sizes,
        "trawl_sizes": trawl_sizes,
        "size_classes": size_classes,
    }
    accounts = accounts_of(given, chosen.columns, every_column(TABLES))
    result = _discards(DiscardTables.of(accounts, chosen), chosen)
    return replace(
        result,
        findings=(*result.findings, *(one for own in accounts.values() for one in own.closed())),
        notes=tuple(one.rows_used() for one in accounts.values()),
    )


def _discards(tables: DiscardTables, settings: DiscardSettings) -> Discards:
    found = list(_worked_out(tables, settings))
    every = [one for one in found if isinstance(one, DiscardEstimate)]
    negative = (
        Finding(
            "negative_discards",
            "doubt",
            f"{one.method} ({one.approach}) is negative in {one.year}: {one.discards_lb:,.0f} lb "
            "discarded. It is shown as it is, and cannot be given to a model.",
            year=one.year,
        )
        for one in every
        if one.discards_lb < 0
    )
    return Discards(
        estimates=tuple(one for one in every if one.approach == results.OBSERVER),
        without_observers=tuple(one for one in every if one.approach != results.OBSERVER),
        handling_mortality=settings.handling_mortality,
        interval_level=settings.bootstrap.level if lists_pots(tables.observer) else None,
        years=tuple(one for one in found if isinstance(one, results.FisheryYear)),
        rates=tuple(one for one in found if isinstance(one, results.ObservedRates)),
        workings=tuple(one for one in found if isinstance(one, results.ApproachWorking)),
        findings=(*negative, *(one for one in found if isinstance(one, Finding))),
    )


def _landings(
    tables: DiscardTables, settings: DiscardSettings
) -> dict[int, Mapping[Basis, Landings]]:
    tickets = read_tickets(tables.tickets, settings, observed=True)
    if tables.unobserved is not None:
        for year, (row, place) in read_tickets(tables.unobserved, settings, False).items():
            if year in tickets:
                raise InputError(f"{year} is also in {tickets[year][1]}", place, "year")
            tickets[year] = row, place
    return {year: tickets[year][0] for year in sorted(tickets)}


def _doubts(year: int, sample: Sample, landings: Mapping[Basis, Landings]) -> Iterator[Finding]:
    numbers, pounds = landings["numbers"], landings["lb"]
    parts = {
        "the observers' pot_lifts": (sample.pot_lifts, numbers.pot_lifts),
        "the observers' legal_retained": (sample.retained, numbers.retained),
        "the observers' retained_lb": (sample.retained_lb, pounds.retained),
        "sampled_pot_lifts": (numbers.sampled_pot_lifts, numbers.pot_lifts),
        "sampled_retained": (numbers.sampled_retained, numbers.retained),
        "sampled_retained_lb": (pounds.sampled_retained, pounds.retained),
    }
    for name, (part, whole) in parts.items():
        if part > whole:
            message = f"In {year}, {name} ({part:,.0f}) is above the whole fleet's ({whole:,.0f})."
            table = "tickets" if name.startswith("sampled") else "observer"
            yield Finding("sample_above_fleet", "doubt", message, table, year=year)
    discarded = (float(sample.discarded), float(sample.discarded_lb))
    if 0 in discarded and sum(discarded) > 0:
        message = f"In {year}, {discarded[0]:,.0f} discarded crab weigh {discarded[1]:,.0f} lb."
        yield Finding("discard_weight_disagrees", "doubt", message, "observer", year=year)


def _worked_out(tables: DiscardTables, settings: DiscardSettings) -> Iterator[_Found]:
    observed, landings = read_observer(tables.observer, settings), _landings(tables, settings)
    classes = read_size_classes(tables.size_classes, with_curves=tables.trawl_sizes is not None)
    weights = {
        year: sum(share * classes[size].mean_weight_lb for size, share in shares.items())
        for year, shares in read_proportions(tables.discard_sizes, classes).items()
    }
    trawl_sizes, by_pot = read_proportions(tables.trawl_sizes, classes), lists_pots(tables.observer)
    if not observed:
        raise InputError("no year has an observed pot", Place(tables.observer.file), "pot_lifts")
    fished = {year: row for year, row in landings.items() if row["lb"].pot_lifts}
    for year, seen in observed.items():
        if year not in fished:
            raise InputError(f"{tables.tickets.file} has no fishing in {year}", seen.place, "year")
        if settings.mean_weight == "size_composition" and year not in weights:
            problem = f"the discards' size composition is needed for {year}, to give their weight"
            raise InputError(problem, seen.place, "year")
    yield from (
        Finding("no_fishing", "note", f"{year} had no fishing, so no discards.", year=year)
        for year in landings
        if year not in fished
    )

    rates = {}
    for year, row in fished.items():
        pots, pounds, weight = row["lb"].pot_lifts, known(row["lb"].retained), weights.get(year)
        if year not in observed:
            yield results.FisheryYear(year, pots, pounds, 0.0, None, weight)
            continue
        units = observed[year].units
        sample = Sample(*units.sum(axis=0))
        mean_weight = known(sample.mean_discard_weight)
        yield results.FisheryYear(year, pots, pounds, float(sample.pot_lifts), mean_weight, weight)
        rates[year] = {basis: sample.rates(basis, own) for basis, own in row.items()}
        for basis, own in row.items():
            values = asdict(rates[year][basis]) | {"cpue_r": own.cpue_r, "cpue_rs": own.cpue_rs}
            yield results.ObservedRates(year, basis, **{k: known(v) for k, v in values.items()})
        yield from _doubts(year, sample, row)
        yield from estimate_year(year, units, row, weights.get(year, math.nan), settings, by_pot)
    yield from _predictions(DiscardHistory(rates, fished, classes, trawl_sizes), settings)


def _predictions(history: DiscardHistory, settings: DiscardSettings) -> Iterator[_Found]:
    for predictor in settings.predictors(has_trawl_survey=bool(history.trawl_sizes)):
        approach = str(predictor.name)
        if predictor.uses_trawl_survey and not history.trawl_sizes:
            problem = f"{approach} needs the tables of trawl sizes and of size classes"
            raise InputError(problem, field="approaches")
        if not history.unobserved and not predictor.uses_trawl_survey:
            continue
        for one in predictor.predict(history, settings.methods):
            if isinstance(one, Working):
                if math.isfinite(one.value):
                    yield results.ApproachWorking(approach, one.name, one.year, one.value)
            elif not isinstance(one, Prediction):
                yield from as_findings([one])
            elif math.isfinite(one.discards_lb):
                dead = settings.handling_mortality * one.discards_lb
                yield DiscardEstimate(
                    one.year, one.method, dead, one.discards_lb, one.discards_number, approach
                )
            else:
                cause = "a value that it needs is blank, or a divisor is not above zero"
                message = f"{one.method} ({approach}) has no estimate for {one.year}: {cause}."
                yield Finding("no_discard_estimate", "doubt", message, year=one.year)
