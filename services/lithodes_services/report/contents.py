"""Which chapters a report has, and in what order."""

from collections.abc import Iterable, Iterator, Sequence
from functools import cache
from itertools import chain
from typing import Any, TypeVar

from lithodes.diagnostics.jitter.results import Jitter
from lithodes.diagnostics.posterior.results import Posterior
from lithodes.diagnostics.profile.results import Profile
from lithodes.diagnostics.residuals.results import Residuals, ResidualSettings
from lithodes.diagnostics.retro.results import Retrospective
from lithodes.diagnostics.review.results import Review
from lithodes.diagnostics.reweighting.results import Reweighting
from lithodes.diagnostics.self_test.results import SelfTest
from lithodes.management.closed_loop.results import ClosedLoop
from lithodes.management.projection.results import Projection
from lithodes.management.results import Tac
from lithodes.results import Result, Table
from lithodes_services.report.chapters import (
    advice,
    biology,
    closed_loop,
    estimates,
    fishery,
    fits,
    inputs,
    management,
    notices,
    past_seasons,
    population,
    posterior,
    profiles,
    refits,
    residuals,
    self_test,
    sizes,
    weights,
)
from lithodes_services.report.parts import Chapter, Item, Notice
from lithodes_services.report.subject import Subject, stamp_for

OF_A_STOCK = (
    *(Tac, Projection, ClosedLoop, Residuals, Review, Retrospective),
    *(Jitter, Profile, Reweighting, SelfTest, Posterior),
)
Kind = TypeVar("Kind")


def _each(kind: type[Kind], results: Iterable[object]) -> list[Kind]:
    return [one for one in results if isinstance(one, kind)]


def _with_parts_of_reviews(results: Sequence[Result]) -> list[Result]:
    found = list(results)
    for one in _each(Review, results):
        parts = (one.residuals, one.retro, one.jitter, *one.profiles, one.reweighting)
        found += filter(None, (*parts, one.self_test, one.posterior))
    return found


def chapters_of(subject: Subject, given: Sequence[Result]) -> Iterator[Chapter]:
    # A review has its parts' serious findings among its own.
    serious = subject.news(finding for one in given for finding in one.serious_findings)
    results = _with_parts_of_reviews(given)
    tac, alarms = next(iter(_each(Tac, results)), None), list(_alarms(subject, results))
    yield Chapter("Advice", advice.summary(subject, tac, alarms, serious), subject.stamp)
    for result in results:
        yield from _chapter_for(subject, result)
    yield from _about_fit(subject, "", next(iter(_each(Residuals, results)), None))
    others = {**subject.parts, **({"Fallback": subject.fallback} if subject.fallback else {})}
    for name, other in others.items():
        yield from _about_other(other, name)
    # Last, so that the other tables keep their numbers and the names of their files.
    for name, one in {"": subject, **subject.parts}.items():
        title = f"{name}: Legal males" if name else "Legal males"
        yield Chapter(title, fishery.legal_males(one), one.stamp, name)
    yield Chapter("Data read", estimates.data_read(subject), subject.stamp)
    for name, one in {"": subject, **subject.parts}.items():
        title = f"{name}: Past seasons" if name else "Past seasons"
        yield Chapter(title, past_seasons.past_fishery(one), one.stamp, name)
    yield Chapter("Buffers", past_seasons.buffers(subject), subject.stamp)
    yield Chapter("Risk table", past_seasons.risk(subject), subject.stamp)
    yield Chapter("Earlier assessments", past_seasons.earlier_assessments(subject), subject.stamp)


def _about_other(subject: Subject, name: str) -> Iterator[Chapter]:
    yield Chapter(f"{name}: Advice", advice.summary(subject), subject.stamp, name)
    yield from _about_fit(subject, name, None)
    for own, part in subject.parts.items():
        yield from _about_other(part, f"{name}, {own}")
    if subject.fallback:
        yield from _about_other(subject.fallback, f"{name}, fallback")


def _alarms(subject: Subject, results: Sequence[object]) -> Iterator[Item]:
    """What the diagnostics found that bears on the advice itself."""
    if any(getattr(one, "found_better", False) for one in results):
        yield Notice(
            "bad",
            "A BETTER MINIMUM than this fit's was found. Do not use this advice.",
            ["Save the jitter's or profile's result with --json, and refit with it as --start."],
            leads=True,
        )
    if any(not one.mixed for one in _each(Posterior, results)):
        yield Notice("warning", "The MCMC chains did not mix.")
    for tac in _each(Tac, results):
        if doubts := subject.news(one for one in tac.findings if one.severity == "doubt"):
            yield Notice("warning", "Warnings about the TAC", [one.message for one in doubts])
    for review in _each(Review, results):
        checks = review.table("checks").reworded(finding=subject.confidential.masked)
        yield subject.table(checks, "checklist")
    if subject.stock is None and subject.result.likelihood_terms:
        missing = (
            "Without the stock's files, this report has no fits to data, curves or F, and cannot "
            "tell which catch is confidential."
        )
        yield Notice("note", missing)


def _chapter_for(subject: Subject, result: object) -> Iterator[Chapter]:
    stamp = subject.stamp
    match result:
        case Tac():
            title, items = "TAC", management.allowable_catch(result, subject)
        case Projection():
            title, items = "Projection", management.projected(result, subject)
        case ClosedLoop():
            title, items = "Closed loop", closed_loop.closed_loop(result, subject)
            stamp = stamp_for(True, result.converged)
        case Retrospective():
            title, items = "Retrospective", refits.retrospective(subject, result)
        case Jitter():
            title, items = "Jitter", refits.jitters(subject, result)
        case Profile():
            title = f"Profile over {profiles.quantity_of(result)}"
            items = profiles.profile(subject, result)
        case Reweighting():
            title, items = "Reweighting", weights.reweighting(subject, result)
        case SelfTest():
            title, items = "Simulation test", self_test.self_test(subject, result)
            stamp = stamp_for(True, subject.result.converged)
        case Posterior():
            title, items = "MCMC", posterior.posterior(subject, result)
            stamp = f"{stamp} {'' if result.mixed else 'CHAINS DID NOT MIX.'}".strip()
        case _:
            return
    # The TAC's doubts stand with the advice.
    own = (one for one in result.findings if not isinstance(result, Tac) or one.severity != "doubt")
    remarks = notices.remarks(subject.confidential, subject.news(own))
    yield Chapter(title, chain(remarks, items), stamp)


def _about_fit(subject: Subject, name: str, given: Residuals | None) -> Iterator[Chapter]:
    @cache
    def found() -> Residuals | None:
        if given or not subject.fitted:
            # A service's reader is given no fits.
            return given if given and given.fits else None
        # SciPy loads here, while other processes draw the figures so far.
        from lithodes.diagnostics.residuals.api import residuals_of

        return residuals_of(subject.fitted, ResidualSettings())

    @cache
    def tables() -> dict[str, Table]:
        return {one.name: one for one in own.fits.tidy()} if (own := found()) else {}

    def of_fits(chapter: Any, whole: bool = False) -> Iterator[Item]:
        # A generator, so that a failure here spoils these chapters and no others.
        if own := found():
            yield from chapter(subject, own if whole else tables())

    contents = {
        "Population": population.population(subject),
        "Data": inputs.inputs(subject),
        "Fishery": fishery.fishery(subject),
        "Outlook": management.under_several_f(subject),
        "Catches and indices": of_fits(fits.fits_to_series),
        "Sizes": of_fits(sizes.fits_to_sizes),
        "Residuals": of_fits(residuals.residuals, whole=True),
        "Selectivity and life history": biology.biology(subject),
        "Likelihood and parameters": estimates.estimates(subject),
    }
    for title, items in contents.items():
        yield Chapter(f"{name}: {title}" if name else title, items, subject.stamp, name)
