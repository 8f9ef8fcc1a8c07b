"""The page for each kind of result."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import chain
from pathlib import Path
from typing import Any

from lithodes.diagnostics.bridge.results import Bridge
from lithodes.diagnostics.comparison.results import Comparison
from lithodes.errors import InputError
from lithodes.files.given import AnyTable, name_of
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.management.closed_loop.results import ClosedLoop
from lithodes.management.projection.results import Projection
from lithodes.management.results import Tac
from lithodes.records.catch_at_size.results import CatchAtSize
from lithodes.records.cpue.results import SoakStandardized, StandardizedIndex
from lithodes.results import Assessment
from lithodes.survey.smoother import Smoothed
from lithodes.survey.spatial.results import SpatialIndex
from lithodes_services.report import contents
from lithodes_services.report.chapters import (
    bridge,
    catch_at_size,
    compared_fits,
    compared_parameters,
    compared_rates,
    comparison,
    cpue,
    smoother,
    spatial_index,
)
from lithodes_services.report.confidential import Confidential, with_years_of
from lithodes_services.report.facts import facts_of
from lithodes_services.report.overlay import Overlay
from lithodes_services.report.parts import Chapter, Page
from lithodes_services.report.provenance import Origin, about_the_run
from lithodes_services.report.subject import Subject, stamp_for


def page_of(
    results: Sequence[Any],
    stocks: Sequence[Stock[AssessmentModel] | None] | None,
    table: "AnyTable | None",
    masked: Iterable[int],
    simulated: bool,
    unit_confirmed: bool,
    origin: Origin,
) -> Page:
    years = set(masked)
    page = _page_for(results, stocks, table, years, simulated, unit_confirmed)
    is_masked = bool(with_years_of(years, stocks or ()))
    return with_its_origin(page, origin, stocks or (), is_masked)


def with_its_origin(
    page: Page, origin: Origin, stocks: Sequence[Stock[AssessmentModel] | None], is_masked: bool
) -> Page:
    items = about_the_run(origin, stocks, is_masked)
    last = Chapter("About this run", items, stamp_for(page.simulated))
    return replace(page, chapters=chain(page.chapters, [last]))


def _page_for(
    results: Sequence[Any],
    stocks: Sequence[Stock[AssessmentModel] | None] | None,
    table: "AnyTable | None",
    masked: Iterable[int],
    simulated: bool,
    unit_confirmed: bool,
) -> Page:
    first = results[0] if len(results) == 1 else None
    if isinstance(
        first, Smoothed | StandardizedIndex | SoakStandardized | CatchAtSize | SpatialIndex
    ):
        return table_page(first, table, masked, simulated)
    if simulated:
        raise InputError("a stock says which of its tables are simulated", field="simulated")
    if isinstance(first, Comparison):
        each = [None] * len(first.runs) if stocks is None else stocks
        return comparison_page(first, each, masked, unit_confirmed)
    if isinstance(first, Bridge):
        return bridge_page(
            first, [None, None] if stocks is None else stocks, masked, unit_confirmed
        )
    if stocks is not None and len(stocks) != 1:
        raise InputError("only a comparison or a bridge has several stocks", field="stock")
    return assessment_page(results, stocks[0] if stocks else None, masked, unit_confirmed)


def assessment_page(
    results: Sequence[Any],
    stock: Stock[AssessmentModel] | None,
    masked: Iterable[int],
    unit_confirmed: bool,
) -> Page:
    for one in results:
        if not isinstance(one, (Assessment, *contents.OF_A_STOCK)):
            raise InputError(f"a {type(one).__name__} has no place in the report of a stock")
    bases = [base for one in results if isinstance(base := getattr(one, "base", one), Assessment)]
    if not bases:
        raise InputError("give the stock's assessment too, which the report leads with")
    base = bases[0]
    titles = {one.stock for one in results if isinstance(one, Tac | Projection | ClosedLoop)}
    if titles - {base.stock} or any(not _is_same_fit(base, one) for one in bases):
        raise InputError("these results are not all from one fit; use compare for different runs")
    subject = Subject.of(base, stock, masked, unit_confirmed)
    subject.require_its_own_stock()
    season = subject.season(base.advice.year) if base.advice else ""
    subtitle = f"Stock assessment, with advice for {season}" if season else ""
    chapters = contents.chapters_of(subject, results)
    facts = facts_of(subject, results)
    return Page(base.stock, subtitle or "Stock assessment", base.simulated, chapters, facts)


def _is_same_fit(one: Assessment, other: Assessment) -> bool:
    return one.stock == other.stock and abs(one.objective - other.objective) < 1e-3


def comparison_page(
    found: Comparison,
    stocks: Sequence[Stock[AssessmentModel] | None],
    masked: Iterable[int],
    unit_confirmed: bool,
) -> Page:
    if len(stocks) != len(found.runs):
        raise InputError(f"give a stock, or None, for each of the {len(found.runs)} runs")
    years = with_years_of(masked, stocks)
    subjects = [
        Subject.of(run.assessment, stock, years, unit_confirmed)
        for run, stock in zip(found.runs, stocks, strict=True)
    ]
    stamp = stamp_for(found.simulated, all(run.assessment.converged for run in found.runs))
    overlay = Overlay(found, subjects)
    chapters = {
        "Advice": comparison.advice_of_runs(found, subjects),
        "Likelihoods": comparison.likelihoods(found),
        "What differs": comparison.differences(found, subjects[0].confidential),
        "Reference points": comparison.reference_points_by_run(overlay),
        "Fits to data": compared_fits.fits(overlay),
        "Recruitment, F and M": compared_rates.recruits_and_rates(overlay),
        "Selectivity and retention": compared_rates.gear(overlay),
        "Parameters": compared_parameters.parameters(overlay),
    }
    return Page(
        "Comparison of runs",
        f"The base is {found.runs[0].label}: {found.runs[0].assessment.stock}",
        found.simulated,
        [Chapter(title, items, stamp) for title, items in chapters.items()],
    )


def bridge_page(
    found: Bridge,
    stocks: Sequence[Stock[AssessmentModel] | None],
    masked: Iterable[int],
    unit_confirmed: bool,
) -> Page:
    if len(stocks) != 2:
        raise InputError("give a stock, or None, for each of OLD and NEW")
    years = with_years_of(masked, stocks)
    old, new = (
        Subject.of(fit, stock, years, unit_confirmed)
        for fit, stock in zip((found.old, found.new), stocks, strict=True)
    )
    stamp = stamp_for(found.simulated, found.converged)
    chapters = [
        Chapter("Steps", bridge.steps(found, old, new), stamp),
        Chapter("What each step changes", bridge.changes(found, new), stamp),
    ]
    return Page("Bridge", found.title, found.simulated, chapters)


def table_page(
    found: Smoothed | StandardizedIndex | SoakStandardized | CatchAtSize | SpatialIndex,
    table: "AnyTable | None",
    masked: Iterable[int],
    simulated: bool,
) -> Page:
    confidential, simulated = Confidential(frozenset(masked)), simulated or found.is_simulated
    if isinstance(found, Smoothed):
        title, chapters = "Smoothed survey", [Chapter("Biomass", smoother.smoothed(found))]
    elif isinstance(found, CatchAtSize):
        title = "Catch at size"
        chapters = [Chapter("Sizes", catch_at_size.catch_at_size(found, confidential))]
    elif isinstance(found, SpatialIndex):
        title = "Spatio-temporal index"
        chapters = [
            Chapter("The index", spatial_index.index(found, confidential)),
            Chapter("Maps", spatial_index.maps(found, confidential)),
            Chapter("The model and its checks", spatial_index.model(found, confidential)),
        ]
    elif isinstance(found, SoakStandardized):
        title = "CPUE at a standard soak time"
        chapters = [Chapter("CPUE", cpue.at_standard_soak(found, confidential))]
    else:
        title = "Standardized CPUE"
        chapters = [
            Chapter("The index", cpue.standardized(found, confidential)),
            Chapter("The model and its checks", cpue.model_of_cpue(found, confidential)),
        ]
    stamp = stamp_for(simulated, getattr(found, "converged", True))
    stamped = [replace(one, stamp=stamp) for one in chapters]
    source = "" if table is None else f"From {Path(name_of(table)).name}"
    return Page(title, source, simulated, stamped)
