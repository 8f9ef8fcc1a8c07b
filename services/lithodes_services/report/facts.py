"""The sentences of a SAFE chapter that follow from the result alone. Judgement is the author's."""

from collections.abc import Iterator, Sequence
from statistics import fmean

from lithodes.diagnostics.retro.results import Retrospective
from lithodes.results import Advice, Result, YearEstimate
from lithodes.results.inputs import Input
from lithodes.results.tables import figure, year_spans
from lithodes.spelling import so_many
from lithodes_services.report.chapters import notices, status
from lithodes_services.report.labels import in_words
from lithodes_services.report.parts import Fact
from lithodes_services.report.subject import Subject


def facts_of(subject: Subject, results: Sequence[Result]) -> Iterator[Fact]:
    advice = subject.result.advice
    topics = {
        "stock": _stock(subject),
        "catch": _catch(subject),
        "biomass": _biomass(subject),
        "recruitment": _recruitment(subject),
        "performance": (one.heading for one in notices.determination(subject)),
        "ofl": _ofl(subject, advice) if advice else ["This run gives no catch advice."],
        "doubts": _doubts(subject),
        "data": _data(subject),
        "masks": _masks(subject),
        "model": _model(subject),
        "retrospective": _retrospective(results),
    }
    if advice:
        topics["reference points"] = _reference_points(subject, advice)
        topics["ofl uncertainty"] = _uncertainty(subject, advice)
        topics["abc"] = _abc(subject, advice)
    for topic, sentences in topics.items():
        yield from (Fact(topic, one) for one in sentences)


def _weight(subject: Subject, biomass: float) -> str:
    units = subject.scale.units.items()
    first, *others = (f"{figure(biomass * factor, 4)} {unit}" for unit, factor in units)
    if subject.scale.kilograms is None:
        return f"{figure(biomass, 4)} (in the model's own unit)"
    return first + "".join(f" ({one})" for one in others)


def _stock(subject: Subject) -> Iterator[str]:
    yield f"{subject.result.stock.rstrip('.')}."
    if subject.parts:
        yield f"It is assessed in {len(subject.parts)} parts: {'; '.join(subject.parts)}."


def _catch(subject: Subject) -> Iterator[str]:
    """As it was recorded, or else as the model estimates it."""
    retained, total = (subject.catch_by_year("retained", *one) for one in ((), ("dead discards",)))
    advice = subject.result.advice
    if not (last := max(retained, default=advice and advice.year - 1)):
        return
    if last in subject.confidential.years:
        yield f"The catch of {subject.season(last)} is confidential."
        return
    for name, estimates, words in (
        ("retained_catch", retained, f"The retained catch in {subject.season(last)}"),
        ("total_catch", total, f"With dead discards, the total for {subject.season(last)}"),
    ):
        if (recorded := status.recorded(subject, name, last)) is not None:
            yield f"{words} was {_weight(subject, recorded)}."
        elif estimates.get(last) == 0:
            yield f"{words} is not in the data, and the model takes it as none."
        elif last in estimates:
            yield f"{words} is estimated by the model at {_weight(subject, estimates[last])}."


def _series_read(subject: Subject) -> list[Input]:
    each = (subject, *subject.parts.values())
    return [one for own in each for one in own.result.inputs if one.series and one.last_year]


def _since_data(subject: Subject, estimates: Sequence[YearEstimate]) -> list[YearEstimate]:
    """A model may start decades before its data, and those years say nothing."""
    first = min((one.first_year or 0 for one in _series_read(subject)), default=0)
    return [one for one in estimates if one.year >= first]


def _extremes(subject: Subject, estimates: Sequence[YearEstimate]) -> Iterator[str]:
    series = _since_data(subject, estimates)
    if len(series) < 2:
        return
    # A smoothed biomass is level after the last survey, but for rounding.
    low, high = (pick(series, key=lambda one: float(f"{one.value:.6g}")) for pick in (min, max))
    whole = f"From {series[0].year} to {series[-1].year}"
    yield f"{whole}, it was highest in {high.year} and lowest in {low.year}."


def _biomass(subject: Subject) -> Iterator[str]:
    mmb, advice = subject.result.mmb, subject.result.advice
    if not mmb:
        yield "This assessment does not estimate biomass."
        return
    last = mmb[-1]
    # A smoothed survey's years are the survey's.
    when = subject.season(last.year) if subject.result.recruitment else last.year
    yield f"Mature male biomass (MMB) is estimated at {_weight(subject, last.value)} for {when}."
    yield from _extremes(subject, mmb)
    if advice and advice.mmb is not None and advice.status is not None:
        yield (
            f"The MMB that sets the status for {subject.season(advice.year)} is "
            f"{_weight(subject, advice.mmb)}, which is {advice.status:.0%} of B_MSY."
        )


def _recruitment(subject: Subject) -> Iterator[str]:
    recruits = _since_data(subject, subject.result.recruitment) or subject.result.recruitment
    if not recruits:
        yield "This assessment does not estimate recruitment."
        return
    last, mean = recruits[-1], fmean(one.value for one in recruits)
    of = f"its mean since {recruits[0].year}"
    yield f"Recruitment in {last.year} is estimated at {last.value / mean:.0%} of {of}."
    yield from _extremes(subject, recruits)


def _ofl(subject: Subject, advice: Advice) -> Iterator[str]:
    yield (
        f"The stock is in Tier {advice.tier}, and the overfishing level (OFL) for "
        f"{subject.season(advice.year)} is {_weight(subject, advice.ofl)}."
    )


def _reference_points(subject: Subject, advice: Advice) -> Iterator[str]:
    if advice.retained_ofl is not None:
        yield f"Of that, {_weight(subject, advice.retained_ofl)} is retained catch."
    if advice.b_msy is not None and advice.msst is not None:
        yield (
            f"The proxy for B_MSY is {_weight(subject, advice.b_msy)}, and the minimum stock size "
            f"threshold (MSST) is {_weight(subject, advice.msst)}."
        )
    if advice.f_msy is not None and advice.f_ofl is not None:
        yield (
            f"The proxy for F_MSY is {figure(advice.f_msy, 3)} per year, and the control rule "
            f"gives an F_OFL of {figure(advice.f_ofl, 3)}."
        )


def _uncertainty(subject: Subject, advice: Advice) -> Iterator[str]:
    if advice.ofl_se and advice.ofl:
        error = _weight(subject, advice.ofl_se)
        cv = advice.ofl_se / advice.ofl
        yield f"The OFL has a standard error of {error}, or a CV of {cv:.2f}."


def _abc(subject: Subject, advice: Advice) -> Iterator[str]:
    if advice.abc is not None:
        buffer = f", a buffer of {1 - advice.abc / advice.ofl:.0%} on the OFL" if advice.ofl else ""
        yield (
            f"The acceptable biological catch (ABC) for {subject.season(advice.year)} is "
            f"{_weight(subject, advice.abc)}{buffer}."
        )
    if advice.max_abc is not None:
        yield f"The maximum permissible ABC is {_weight(subject, advice.max_abc)}."


def _doubts(subject: Subject) -> Iterator[str]:
    if not subject.result.fitted:
        yield "The model was NOT FITTED, but evaluated at its starting values."
    if count := sum(one.severity == "doubt" for one in subject.result.findings):
        yield f"The run has {so_many(count, 'warning')}, given in section E.3."


def _data(subject: Subject) -> Iterator[str]:
    every = _series_read(subject)
    last = max((one.last_year or 0 for one in every), default=0)
    newest = (in_words(one.series) for one in every if one.series and one.last_year == last)
    if last:
        yield f"The newest data are from {last}, in: {'; '.join(dict.fromkeys(newest))}."


def _masks(subject: Subject) -> Iterator[str]:
    if years := subject.confidential.years:
        yield f"The catch of {year_spans(list(years))} is confidential, and is not shown."


def _model(subject: Subject) -> Iterator[str]:
    if (settings := subject.settings) and subject.details:
        sizes, years = subject.details["size_classes"].rows, settings.years
        yield (
            f"The model is length-based. It runs from {years[0]} to {years[-1]}, with {len(sizes)} "
            f"size classes from {sizes[0]['size_from']:g} to {sizes[-1]['size_to']:g} mm."
        )
        yield f"Its fleets and surveys are: {'; '.join(map(in_words, settings.fleets))}."
    if count := len(subject.result.parameters):
        yield f"The model has {so_many(count, 'estimated parameter')}."


def _retrospective(results: Sequence[Result]) -> Iterator[str]:
    for one in (getattr(each, "retro", each) for each in results):
        if isinstance(one, Retrospective) and one.mohns_rho is not None:
            yield f"Mohn's rho for MMB is {one.mohns_rho:z.3f}."
