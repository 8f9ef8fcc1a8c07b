"""Observed beside predicted data, as tidy tables. `Fits.tidy` gives them all."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from statistics import fmean
from typing import Any

from lithodes.assessment.fits.series import CompositionFit, PartFit, SeriesFit, TagFit
from lithodes.results import YEAR, Column, Table
from lithodes.results.tables import SIZE

_SERIES, _SAMPLE = Column("Series"), Column("Sample", form="d")
_CRAB = Column("Crab", of=lambda row: row["part"] or "all")
_GROUP = {"sex": Column("Sex"), "maturity": Column("Maturity"), "shell": Column("Shell")}


def _pair(unit: str = "") -> dict[str, Column]:
    return {"observed": Column("Observed", unit), "predicted": Column("Predicted", unit)}


def series_fits(name: str, kind: str, each: Iterable[SeriesFit]) -> Table:
    return Table.of(
        name,
        f"Observed and predicted {kind}, with CVs and the 95% intervals that they give.",
        (vars(series) | vars(one) for series in each for one in series.values),
        series=_SERIES,
        fleet=Column("Fleet"),
        year=YEAR,
        season=Column("Season"),
        crab=_CRAB,
        unit=Column("Unit"),
        **_pair(),
        input_cv=Column("Input CV", form=3, about="The CV in the data."),
        effective_cv=Column(
            "Effective CV",
            form=3,
            about="The CV in the likelihood, with the series' precision and any extra CV.",
        ),
        input_lower=Column(
            "Lower, by the input CV",
            about="The lower 95% limit about the observed value, by the input CV.",
        ),
        input_upper=Column("Upper, by the input CV", about="The upper such limit."),
        effective_lower=Column(
            "Lower, by the effective CV", about="The lower 95% limit by the effective CV."
        ),
        effective_upper=Column("Upper, by the effective CV", about="The upper such limit."),
        likelihood=Column("Likelihood"),
        weight=Column("Weight", form="g", about="The multiplier of the series' likelihood."),
    )


def _by_size(
    fit: PartFit | TagFit, sizes: Sequence[float], **keys: object
) -> Iterator[dict[str, Any]]:
    for size, observed, predicted in zip(sizes, fit.observed, fit.predicted, strict=True):
        yield {**vars(fit), **keys, "size": size, "observed": observed, "predicted": predicted}


def proportions(each: Sequence[CompositionFit], sizes: Sequence[float]) -> Iterator[Table]:
    columns = {"crab": _CRAB, **_GROUP, "size": SIZE, **_pair()}
    rows = (
        row
        for one in each
        for own in one.samples
        for at, part in enumerate(own.parts, start=1)
        for row in _by_size(
            part, sizes, series=one.series, year=own.year, sample=own.sample, row=at
        )
    )
    about = "Observed and predicted proportions at size."
    keys = {
        "series": _SERIES,
        "year": YEAR,
        "sample": _SAMPLE,
        "row": Column(
            "Row of the sample", type="integer", about="Which of the sample's rows this is, from 1."
        ),
    }
    yield Table.of("composition_fits", about, rows, **keys, **columns)
    rows = (
        row
        for one in each
        for part in one.pooled
        for row in _by_size(part, sizes, series=one.series)
    )
    about = "Size compositions, pooled over years by their effective sample sizes."
    yield Table.of("pooled_compositions", about, rows, series=_SERIES, **columns)


def samples(each: Sequence[CompositionFit]) -> Iterator[Table]:
    def mean(field: str) -> Callable[[CompositionFit], float]:
        return lambda series: fmean(getattr(one, field) for one in series.samples)

    yield Table.of(
        "composition_samples",
        "Each sample's size, and its crab's mean size with a 95% interval about the observed.",
        ({"series": series.series, **vars(one)} for series in each for one in series.samples),
        series=_SERIES,
        year=YEAR,
        sample=_SAMPLE,
        input_sample_size=Column("Input size", about="The sample size in the data."),
        effective_sample_size=Column(
            "Effective size", about="The multinomial sample size that the likelihood gives it."
        ),
        implied_sample_size=Column(
            "Implied size", about="The sample size that its misfit implies."
        ),
        observed_mean_size=Column(
            "Observed mean size", "mm", of="mean_size.observed", about="In the sample."
        ),
        predicted_mean_size=Column(
            "Predicted mean size", "mm", of="mean_size.predicted", about="By the model."
        ),
        mean_size_lower=Column(
            "Lower",
            "mm",
            of="mean_size.lower",
            about="The lower 95% limit about the observed mean.",
        ),
        mean_size_upper=Column("Upper", "mm", of="mean_size.upper", about="The upper such limit."),
    )
    yield Table.of(
        "composition_weights",
        "Mean sample sizes, and the multipliers of the input sizes that this fit suggests.",
        each,
        series=_SERIES,
        likelihood=Column("Likelihood"),
        samples=Column("Samples", of=lambda series: len(series.samples)),
        mean_input_sample_size=Column("Input size", of=mean("input_sample_size")),
        mean_effective_sample_size=Column("Effective size", of=mean("effective_sample_size")),
        francis_weight=Column(
            "Francis weight", about="The multiplier that Francis's method suggests."
        ),
        harmonic_mean_weight=Column(
            "Harmonic mean weight",
            about="The multiplier that McAllister and Ianelli's method suggests.",
        ),
        weight=Column("Weight", form="g", about="The multiplier of the series' likelihood."),
        sample_size_factor=Column(
            "Sample size factor", about="The multiplier of the input sample sizes that is in use."
        ),
    )


def tags(each: Iterable[TagFit], sizes: Sequence[float]) -> Table:
    return Table.of(
        "tag_fits",
        "Observed and predicted recaptures of tagged crab, by size at release and at recapture.",
        (row for one in each for row in _by_size(one, sizes)),
        fleet=Column("Fleet"),
        year=YEAR,
        sex=Column("Sex"),
        release_size=Column("Size at release", "mm", "g"),
        years_at_liberty=Column("Years at liberty"),
        size=SIZE,
        **_pair("crab"),
    )
