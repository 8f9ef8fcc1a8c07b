"""What a report leads with: the advice, the fit's verdict, and the tables of the summary."""

from collections.abc import Iterator, Sequence

from lithodes.kinds.settings import each_year
from lithodes.management.results import Tac
from lithodes.results import Advice, Assessment, Column, Finding, Table
from lithodes.results.stacking import stacked
from lithodes.results.tables import Cell, figure, year_spans
from lithodes_services.report.chapters import notices, status
from lithodes_services.report.parts import Exhibit, Headline, Headlines, Item, Notice
from lithodes_services.report.subject import Subject


def summary(
    subject: Subject,
    tac: Tac | None = None,
    alarms: Sequence[Item] = (),
    serious: Sequence[Finding] = (),
) -> Iterator[Item]:
    """`serious` are the findings of the other results, which stand above the advice too."""
    result, advice, scale = subject.result, subject.result.advice, subject.scale
    confidential = subject.confidential
    yield from notices.remarks(confidential, (*result.serious_findings, *serious))
    if advice:
        yield _headlines(subject, advice, tac)
    else:
        yield Notice("note", "This run gives no catch advice.")
    yield notices.verdict(result)
    yield from (one for one in alarms if isinstance(one, Notice))
    yield from notices.determination(subject)
    yield from notices.remarks(confidential, (f for f in result.findings if f.severity == "doubt"))
    yield from notices.about_units_and_masks(scale, confidential)
    yield from (one for one in alarms if not isinstance(one, Notice))
    notes = (one for one in result.findings if one.severity == "note")
    yield from notices.remarks(confidential, notes, result.notes)
    if advice:
        yield from status.status_tables(subject, tac)
        yield from () if subject.is_part or subject.is_fallback else status.what_is_missing(subject)
        biomasses = ("ofl", "retained_ofl", "abc", "max_abc", "mmb", "b_msy", "msst")
        figures = result.table("advice").long(*biomasses).without("unit")
        caption = f"The advice and reference points for {subject.season(advice.year)}."
        yield subject.converted(figures, "advice", caption, "value", "se", mixed=True)
        yield _basis_table(subject, advice)
        fleets = result.table("fleets").without("year").without_units("f_msy", "f_ofl")
        yield subject.table(fleets, "ofl by fleet", mixed=True)
        yield steps_table("ofl steps", result.table("steps"), subject)
        each = {name: part.result for name, part in subject.parts.items()}
        if subject.fallback:
            each |= {"This assessment": result, "Fallback": subject.fallback.result}
        yield from _side_by_side(each, subject)


def _headlines(subject: Subject, advice: Advice, tac: Tac | None) -> Headlines:
    scale, season = subject.scale, subject.season(advice.year)
    each = [scale.headline(f"OFL for {season}", advice.ofl), scale.headline("ABC", advice.abc)]
    if tac:
        each.append(scale.headline("TAC", tac.tac))
    if advice.mmb is not None:
        each.append(scale.headline(f"MMB in {season}" if advice.b_msy else "MMB", advice.mmb))
    share = "" if advice.status is None else f"{figure(advice.status, 3)} of B_MSY"
    return Headlines([*each, Headline("Tier", advice.tier, share)])


def _basis_table(subject: Subject, advice: Advice) -> Exhibit:
    buffer = 1 - advice.abc / advice.ofl if advice.abc is not None and advice.ofl else None
    terms = subject.result.table("advice").long("tier", "status", "f_msy", "f_ofl")
    for row in subject.result.table("advice").long("b_msy", "mmb").rows:
        for unit, factor in subject.scale.units.items():
            amounts = {key: row[key] and row[key] * factor for key in ("value", "se")}
            terms = terms.with_row(quantity=row["quantity"], unit=unit, **amounts)
    for name, value, unit in (("ABC buffer", buffer, "share of the OFL"), *_terms_of_rule(subject)):
        if value is not None:
            terms = terms.with_row(quantity=name, value=value, unit=unit)
    return Exhibit(terms, "basis for the ofl", "Basis for the OFL.", mixed=True)


def _terms_of_rule(subject: Subject) -> Iterator[tuple[str, Cell, str]]:
    settings, details = subject.settings, subject.details
    if not (settings and settings.advice and details):
        return
    yield "M of mature males", details["mature_male_mortality"].rows[0]["value"], "per year"
    (mean,) = details["mean_recruitment"].rows
    years = each_year((mean["first_year"], mean["last_year"]))
    yield "Years of mean recruitment", year_spans(years), ""
    yield "Mean recruitment", mean["value"], subject.scale.numbers
    for name, value in settings.advice.rule:
        if isinstance(value, tuple) and name.endswith("years"):
            yield f"Control rule: {name}", year_spans(each_year(value)), ""
        elif isinstance(value, float | int | str):
            yield f"Control rule: {name}", value, ""


def steps_table(name: str, steps: Table, subject: Subject) -> Exhibit:
    units = {subject.result.biomass_unit: subject.scale.biomass}
    return Exhibit(steps.reworded(unit=lambda unit: units.get(unit, unit)), name, mixed=True)


def _side_by_side(results: dict[str, Assessment], subject: Subject) -> Iterator[Exhibit]:
    shown = ("tier", "ofl", "abc", "mmb", "b_msy", "status", "f_ofl")
    each = [
        one.table("advice").select(*shown).with_column("of", Column("Assessment"), name, first=True)
        for name, one in results.items()
    ]
    if each:
        tidy = stacked(each).without_units("f_ofl")
        caption = "The advice of each part, or beside its fallback."
        yield subject.converted(tidy, "advice side by side", caption, "ofl", "abc")
