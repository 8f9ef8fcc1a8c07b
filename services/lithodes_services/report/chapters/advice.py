"""What a report leads with: the advice, the fit's verdict, and the tables of the summary."""

from collections.abc import Iterator, Sequence
from statistics import fmean

from lithodes.kinds.settings import each_year
from lithodes.management.results import Tac
from lithodes.results import Advice, Assessment, Step
from lithodes_services.report.cells import number
from lithodes_services.report.chapters import notices
from lithodes_services.report.parts import Cell, Headline, Headlines, Item, Notice, Table
from lithodes_services.report.plotting import spans
from lithodes_services.report.scale import Scale
from lithodes_services.report.subject import Subject

_RECENT_SEASONS = 5


def summary(
    subject: Subject, tac: Tac | None = None, alarms: Sequence[Item] = ()
) -> Iterator[Item]:
    result, advice, scale = subject.result, subject.result.advice, subject.scale
    if advice:
        yield _headlines(advice, scale, tac)
    else:
        yield Notice("note", "This run gives no catch advice.")
    yield notices.verdict(result)
    yield from (one for one in alarms if isinstance(one, Notice))
    yield from notices.determination(subject)
    yield from notices.remarks(subject.confidential, result.warnings)
    yield from notices.about_units_and_masks(scale, subject.confidential)
    yield from (one for one in alarms if not isinstance(one, Notice))
    yield from notices.remarks(subject.confidential, (), result.notes)
    if advice:
        yield from _status_tables(subject, advice, tac)
        yield _reference_points(advice, scale)
        yield _basis_table(subject, advice)
        yield _fleets_table(advice, scale)
        yield steps_table("ofl steps", "How the OFL is worked out.", advice.steps, subject)
        each = {name: part.result for name, part in subject.parts.items()}
        if subject.fallback:
            each |= {"This assessment": result, "Fallback": subject.fallback.result}
        yield _side_by_side(each, scale)


def _headlines(advice: Advice, scale: Scale, tac: Tac | None) -> Headlines:
    each = [scale.headline(f"OFL for {advice.year}", advice.ofl), scale.headline("ABC", advice.abc)]
    if tac:
        each.append(scale.headline("TAC", tac.tac))
    if advice.mmb is not None:
        each.append(scale.headline(f"MMB in {advice.year}" if advice.b_msy else "MMB", advice.mmb))
    status = "" if advice.status is None else f"{number(advice.status, 3)} of B_MSY"
    return Headlines([*each, Headline("Tier", advice.tier, status)])


def _status_tables(subject: Subject, advice: Advice, tac: Tac | None) -> Iterator[Table]:
    result, scale = subject.result, subject.scale
    years = range(advice.year - _RECENT_SEASONS, advice.year)
    management = subject.stock.settings.management if subject.stock else None
    total = subject.catch_by_year("retained", "dead_discards")
    if management and not subject.is_fallback:
        total, set_before = total | management.total_catch, management.previous_ofl
    else:
        set_before = {}
    now = advice.year
    columns: dict[str, dict[int, float | None]] = {
        "MSST": {now - 1: advice.msst, now: advice.msst},
        "MMB": {**{one.year: one.value for one in result.mmb}, now: advice.mmb},
        "TAC": {now: tac.tac if tac else None},
        "Retained catch": {**subject.catch_by_year("retained")},
        "Total catch": {**total},
        "OFL": {**set_before, now: advice.ofl},
        "ABC": {now: advice.abc},
    }
    columns = {
        name: by_year
        for name, by_year in columns.items()
        if any(by_year.get(year) is not None for year in (*years, now))
    }
    caption = ""
    if result.mmb:
        caption += f" MMB is this fit's, not that of earlier assessments, and {now} is projected."
    if "Retained catch" in columns:
        caption += " Catches are the model's estimates, unless the stock gives its total catch."
    for unit, factor in scale.units.items():
        rows = []
        for year in (*years, now):
            cells: list[Cell] = []
            for name, by_year in columns.items():
                value = by_year.get(year)
                shown = None if value is None else value * factor
                is_catch = name.endswith("catch") and value is not None
                cells += subject.confidential.cells(year, shown) if is_catch else [shown]
            rows += [(year, *cells)] if any(one is not None for one in cells) else []
        yield Table(
            f"status in {unit}",
            f"Status and specifications ({unit}).{caption}",
            ("Year", *(f"{name} ({unit})" for name in columns)),
            rows,
            remark=scale.basis,
        )


def _reference_points(advice: Advice, scale: Scale) -> Table:
    biomasses = (
        ("OFL", advice.ofl, advice.ofl_se),
        ("Retained part of the OFL", advice.retained_ofl, None),
        ("ABC", advice.abc, None),
        ("Maximum ABC", advice.max_abc, None),
        ("MMB", advice.mmb, None),
        ("B_MSY", advice.b_msy, advice.b_msy_se),
        ("MSST", advice.msst, None),
    )
    return Table(
        "advice",
        f"The advice and reference points for {advice.year}.",
        ("Quantity", *scale.headers("Value"), *scale.headers("SE")),
        [
            (name, *scale.each(value), *scale.each(se))
            for name, value, se in biomasses
            if value is not None
        ],
        mixed=True,
        remark=scale.basis,
    )


def _basis_table(subject: Subject, advice: Advice) -> Table:
    buffer = 1 - advice.abc / advice.ofl if advice.abc is not None and advice.ofl else None
    rows: list[Sequence[Cell]] = [
        ("Tier", advice.tier, None, ""),
        ("MMB / B_MSY", advice.status, advice.status_se, ""),
        ("F_MSY", advice.f_msy, advice.f_msy_se, "per year"),
        ("F_OFL", advice.f_ofl, None, "per year"),
        ("ABC buffer", buffer, None, "share of the OFL"),
        *((name, value, None, unit) for name, value, unit in _terms_of_rule(subject)),
    ]
    known, headers = (
        [row for row in rows if row[1] is not None],
        ("Quantity", "Value", "SE", "Unit"),
    )
    return Table("basis for the ofl", "Basis for the OFL.", headers, known, mixed=True)


def _terms_of_rule(subject: Subject) -> Iterator[tuple[str, Cell, str]]:
    settings, details = subject.settings, subject.details
    if not (settings and settings.advice and details):
        return
    yield "M of mature males", details.base_natural_mortality, "per year"
    years = each_year(settings.advice.recruitment_years or settings.population.years)
    recruits = [one.value for one in subject.result.recruitment if one.year in years]
    yield "Years of mean recruitment", spans(years), ""
    yield "Mean recruitment", fmean(recruits), subject.scale.numbers
    for name, value in settings.advice.rule:
        if isinstance(value, tuple) and name.endswith("years"):
            yield f"Control rule: {name}", spans(each_year(value)), ""
        elif isinstance(value, float | int | str):
            yield f"Control rule: {name}", value, ""


def _fleets_table(advice: Advice, scale: Scale) -> Table:
    return Table(
        "ofl by fleet",
        "The OFL by fleet: retained catch and dead discards.",
        (
            "Fleet",
            "F_MSY",
            "F_OFL",
            *(f"{one} ({scale.biomass})" for one in ("OFL", "SE", "Retained")),
        ),
        [(f.fleet, f.f_msy, f.f_ofl, f.ofl, f.ofl_se, f.retained) for f in advice.fleets],
        mixed=True,
    )


def steps_table(name: str, caption: str, steps: Sequence[Step], subject: Subject) -> Table:
    units = {subject.result.biomass_unit: subject.scale.biomass}
    rows = [(one.name, one.value, units.get(one.unit, one.unit), one.how) for one in steps]
    return Table(name, caption, ("Step", "Value", "Unit", "How"), rows, mixed=True)


def _side_by_side(results: dict[str, Assessment], scale: Scale) -> Table:
    return Table(
        "advice side by side",
        "The advice of each part, or beside its fallback.",
        (
            *("Assessment", "Tier", *scale.headers("OFL"), *scale.headers("ABC")),
            *(f"MMB ({scale.biomass})", f"B_MSY ({scale.biomass})", "MMB / B_MSY", "F_OFL"),
        ),
        [
            (
                *(name, own.tier, *scale.each(own.ofl), *scale.each(own.abc)),
                *(own.mmb, own.b_msy, own.status, own.f_ofl),
            )
            for name, result in results.items()
            if (own := result.advice)
        ],
        remark=scale.basis,
    )
