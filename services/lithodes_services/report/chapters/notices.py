"""The verdicts and warnings that a reader must see before any table."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from lithodes.results import Assessment, Finding
from lithodes.results.display import ASSUMED
from lithodes.results.findings import TERM_ASSUMED
from lithodes.results.tables import figure, year_spans
from lithodes.stocks.history.as_set import management_of
from lithodes_services.report.confidential import Confidential
from lithodes_services.report.parts import Notice
from lithodes_services.report.scale import Scale
from lithodes_services.report.subject import Subject

_BY_SEVERITY = {
    "serious": Notice("bad", "SERIOUS: these results are probably wrong.", leads=True),
    "doubt": Notice("warning", "Warnings"),
    "note": Notice("note", "Notes"),
}


def convergence(converged: bool, *grounds: str) -> Notice:
    if converged:
        return Notice("good", " ".join(("The fit converged.", *grounds)))
    return Notice("bad", "The model is NOT at a converged fit. Do not use these results.", grounds)


def verdict(result: Assessment) -> Notice:
    if result.converged and not (result.parameters or result.mmb):
        how = "Nothing is fitted: the OFL comes from average catch."
        is_assumed = any(one.code == TERM_ASSUMED for one in result.findings)
        return Notice("warning", ASSUMED, [how]) if is_assumed else Notice("good", how)
    verdict = result.verdict
    grounds = (
        f"Parameters: {len(result.parameters)}. Largest gradient: {result.max_gradient:.1e}. "
        f"The Hessian is {'' if verdict.hessian_positive_definite else 'NOT '}positive definite."
    )
    grounds += f" {result.search.statement}" if result.search else ""
    if not result.fitted:
        heading = "The model was NOT FITTED. It is evaluated at its starting values."
        return Notice("warning" if result.converged else "bad", heading, [grounds])
    if result.converged and not verdict.hessian_positive_definite:
        return Notice("warning", f"The fit converged. {grounds}")
    return convergence(result.converged, grounds)


def remarks(
    confidential: Confidential, findings: Iterable[Finding], notes: Iterable[str] = ()
) -> Iterator[Notice]:
    """A notice for each severity."""
    said: list[tuple[str, Finding | str]] = [(one.severity, one) for one in findings]
    said += [("note", one) for one in notes]
    for severity, notice in _BY_SEVERITY.items():
        if lines := confidential.remarks(one for own, one in said if own == severity):
            yield replace(notice, lines=list(dict.fromkeys(lines)))


def about_units_and_masks(scale: Scale, confidential: Confidential) -> Iterator[Notice]:
    if scale.remark:
        yield Notice("note" if scale.kilograms else "warning", "Units", [scale.remark])
    if confidential.years:
        why = (
            f"The fishery of {year_spans(confidential.years)} had fewer than three vessels, or is "
            "not known to have had more. Its catch, CPUE and F are masked in tables and left out "
            "of figures. Biomass and advice are exact, and someone with the model and its other "
            "data could work that catch back from them."
        )
        yield Notice("note", "Confidential catch", [why])


def determination(subject: Subject) -> Iterator[Notice]:
    tests, unit = subject.result.determination, subject.scale.biomass
    if tests is None:
        return
    found = []
    if tests.overfished is not None:
        found.append(f"the stock was {'OVERFISHED' if tests.overfished else 'not overfished'}")
    if tests.overfishing is not None:
        catch, ofl = figure(tests.total_catch, 4), figure(tests.ofl, 4)
        is_given = subject.stock and tests.year in management_of(subject.stock).total_catch
        how = "" if is_given or not subject.stock else " as the model estimates it"
        figures = f" (total catch {catch} {unit}{how}, OFL {ofl} {unit})"
        found.append(
            ("OVERFISHING occurred" if tests.overfishing else "there was no overfishing")
            + ("" if tests.year in subject.confidential.years else figures)
        )
    if found:
        is_bad = tests.overfished or tests.overfishing
        said = f"In {subject.season(tests.year)}, {', and '.join(found)}."
        yield Notice("bad" if is_bad else "note", said)
