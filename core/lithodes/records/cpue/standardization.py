"""The straight line from cleaned records to an index."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

import numpy as np

from lithodes.errors import InputError
from lithodes.kinds.cpue import CpueFamily, CpueIndex
from lithodes.kinds.cpue.covariates import Spline
from lithodes.kinds.cpue.design import Design
from lithodes.kinds.cpue.glm import Abundance, Glm, Sample, Selection
from lithodes.kinds.cpue.records import Records
from lithodes.records.cpue import diagnostics, identification
from lithodes.records.cpue.cleaning import (
    FITTING,
    effort_of,
    require_rows,
    unasked_drops,
    with_catch_rates,
)
from lithodes.records.cpue.covariates import Covariates
from lithodes.records.cpue.effects import smooth_terms
from lithodes.records.cpue.identification import MOST_NAMED, only_year
from lithodes.records.cpue.indices import UNKNOWN_SE, can_be_scaled, index_years
from lithodes.records.cpue.results import StandardizedIndex
from lithodes.records.cpue.results.index import Residuals, RowResidual, SplineKnots
from lithodes.records.cpue.results.smooths import ModelPart
from lithodes.records.cpue.settings import CatchRates, Standardization
from lithodes.records.cpue.zeros import set_aside
from lithodes.results import Finding, as_findings, listed

_RESIDUAL_SEED = 1996


def rows_to_fit(records: Records, settings: CatchRates, needed: Iterable[str]) -> Records:
    seen = [str(year) for year in np.unique(records.years())]
    records = with_catch_rates(records, settings.count, settings.effort, needed)
    years, count = records.factor(records.year), records.amounts(settings.count)
    no_catch = years.totals(count) == 0
    barren = [years.levels[year] for year in np.flatnonzero(no_catch)]
    # Such a year's coefficient is minus infinity, and would take the geometric mean with it.
    records = records.drop(no_catch[years.codes], FITTING, "nothing was caught in the year")
    lost = [year for year in seen if year not in years.levels]
    for names, lack in ((barren, "no catch"), (lost, "no usable row")):
        if names:
            message = f"there is {lack} in {listed(names, MOST_NAMED)}, and so no index"
            records = records.warn(
                Finding("year_without_index", "doubt", message, year=only_year(names))
            )
    return require_rows(records)


def sample_of(records: Records, settings: CatchRates, index: CpueIndex | None = None) -> Sample:
    years = records.factor(records.year)
    if years.width < 2:
        problem = f"an index needs catch in two years or more, and only {years.levels[0]} has any"
        raise InputError(problem, records.place, records.year)
    strata = index.strata(records, years) if index else years
    if len(records) <= strata.width:
        problem = (
            f"there is one row for each level of {strata.name}, so errors cannot be estimated; "
            "give the pots, hauls or tickets themselves"
        )
        raise InputError(problem, records.place)
    count, effort = records.amounts(settings.count), effort_of(records, settings.effort)
    return Sample(count, effort, years, strata, records.place)


def residuals_of(
    records: Records, sample: Sample, fit: Glm, family: CpueFamily, by_row: bool = False
) -> Residuals:
    scores = family.quantile_residuals(sample, fit, np.random.default_rng(_RESIDUAL_SEED))
    rows: tuple[RowResidual, ...] = ()
    if by_row:
        columns = (records.lines, records.years(), sample.count, fit.expected(sample), scores)
        rows = tuple(map(RowResidual, *(column.tolist() for column in columns)))
    quantiles = diagnostics.normal_quantiles(scores)
    return Residuals(float(scores.mean()), float(scores.std(ddof=1)), quantiles, rows)


def _findings(
    sample: Sample, full: Design, chosen: Selection, abundance: Abundance
) -> Iterator[Finding]:
    fit = chosen.fit
    if not fit.converged:
        message = f"the fit of {fit.formula} failed to converge; do not use this index"
        yield Finding("not_converged", "serious", message)
    slopes = abundance.slopes
    if found := [*identification.findings(sample, fit.design, slopes)]:
        yield from found
    elif positive := chosen.parts.get("positive"):
        yield from identification.findings(sample, positive.fit.design, slopes, "positive")
    if levels := listed(diagnostics.aliased(full), MOST_NAMED):
        message = f"aliased with earlier terms when all terms are in: {levels}"
        yield Finding("terms_aliased", "doubt", message)
    yield from about_levels_without_catch(sample, fit)


def about_levels_without_catch(sample: Sample, fit: Glm) -> Iterator[Finding]:
    if levels := listed(diagnostics.without_catch(sample, fit), MOST_NAMED):
        message = f"nothing was caught in {levels}, so the fitted catch there is zero"
        yield Finding("levels_without_catch", "doubt", message)


def standardized(records: Records, settings: Standardization) -> StandardizedIndex:
    terms, family = [*settings.forced(), *settings.offered()], settings.family
    needed = [*settings.index.columns(), *(one for term in terms for one in term.columns)]
    records, zeros = set_aside(rows_to_fit(records, settings, needed), settings)
    sample = replace(sample_of(records, settings, settings.index), without_catch=zeros)
    covariates = Covariates(records, sample, terms, settings.knots)
    covariates.choose_df(family)
    forced = [covariates.of[term] for term in settings.forced()]
    offered = [covariates.of[term] for term in settings.offered()]
    chosen = family.select(sample, forced, offered)

    fit, strata = chosen.fit, slice(sample.strata.width)
    covariance = chosen.covariance[strata, strata]
    abundance = settings.index.abundance(
        records, sample, fit.coefficients[strata], np.diag(covariance)
    )
    undetermined = f"these rows do not determine the index under {fit.formula}"
    if not can_be_scaled(abundance.log_values):
        problem = f"{undetermined}: some years run off to zero or infinity; offer fewer terms"
        raise InputError(problem, records.place, "terms")
    full = fit.design if fit.terms == (*forced, *offered) else sample.design([*forced, *offered])
    year_only = family.fit(replace(sample, strata=sample.years), [])
    positive = None
    if part := chosen.parts.get("positive"):
        rates, variances = part.fit.coefficients[strata], np.diag(part.covariance)[strata]
        positive = settings.index.abundance(records, sample, rates, variances).log_values
    index = index_years(sample, abundance, covariance, year_only.coefficients, positive)
    if is_unknown := max(one.se for one in index) >= UNKNOWN_SE:
        worst = max(index, key=lambda one: one.se).year
        message = f"{undetermined}, least of all for {worst}; do not use it, and offer fewer terms"
        records = records.warn(Finding("index_undetermined", "serious", message, year=worst))
    return StandardizedIndex(
        family=str(family.name),
        converged=fit.converged and not is_unknown,
        terms=tuple(one.name for one in fit.design.covariates),
        index=index,
        rows_read=records.rows_read,
        rows_fitted=sample.rows,
        dropped=records.dropped,
        coefficients=fit.estimated,
        log_likelihood=fit.log_likelihood,
        aic=fit.aic,
        deviance=fit.deviance,
        deviance_explained=chosen.deviance_explained,
        theta=fit.theta,
        theta_se=chosen.theta_se,
        sigma=fit.sigma,
        power=fit.power,
        phi=fit.phi,
        edf=fit.edf,
        smooths=tuple(smooth_terms(records, terms, chosen)),
        parts=tuple(
            ModelPart(name, one.fit.formula, one.fit.edf, one.deviance_explained)
            for name, one in chosen.parts.items()
        ),
        pearson_dispersion=chosen.pearson_dispersion,
        path=(*covariates.path, *chosen.path),
        splines=tuple(
            SplineKnots(one.name, one.knots)
            for one in covariates.of.values()
            if isinstance(one, Spline) and one.knots
        ),
        cells=abundance.cells,
        inflation=diagnostics.inflation(sample, fit.design, chosen.covariance),
        influence=diagnostics.influence(sample, fit),
        residuals=residuals_of(records, sample, fit, family, settings.row_residuals),
        aliased=tuple(diagnostics.aliased(fit.design)),
        findings=(
            *_findings(sample, full, chosen, abundance),
            *as_findings((*abundance.warnings, *chosen.warnings)),
            *covariates.findings(),
            *records.findings,
            *unasked_drops(records),
        ),
    )
