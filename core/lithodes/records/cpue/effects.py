"""What each smooth and random effect of a chosen model does to the catch rate."""

from collections.abc import Iterator, Sequence

import numpy as np

from lithodes.kinds.cpue.covariates import Factor, Floats, Smooth
from lithodes.kinds.cpue.glm import Selection
from lithodes.kinds.cpue.records import Records
from lithodes.records.cpue.results.smooths import Effect, SmoothTerm
from lithodes.records.cpue.terms import Term

_ALONG_CURVE, _ALONG_SURFACE = 60, 30
# The ends of a range are single pots, whose places are confidential.
_SHOWN = (0.005, 0.995)


def _errors(basis: Floats, covariance: Floats) -> Floats:
    errors: Floats = np.sqrt(np.maximum(np.einsum("ij,ij->j", covariance @ basis, basis), 0))
    return errors


def _on_grid(
    smooth: Smooth, values: Sequence[Floats], coefficients: Floats, covariance: Floats
) -> Iterator[Effect]:
    count = _ALONG_CURVE if len(values) == 1 else _ALONG_SURFACE
    ends = (np.quantile(one, _SHOWN) for one in values)
    sides = [np.unique(np.linspace(low, high, count)) for low, high in ends]
    points = np.column_stack([one.ravel() for one in np.meshgrid(*sides, indexing="ij")])
    basis = smooth.at(points)
    errors, most = _errors(basis, covariance), np.inf
    if len(values) > 1:
        # A surface means little away from the rows. Its error tells where, and shows no pot.
        most = np.quantile(_errors(smooth.basis, covariance), _SHOWN[1])
    for point, value, se in zip(points.tolist(), coefficients @ basis, errors, strict=True):
        if se <= most:
            yield Effect(float(value), float(se), *point)


def smooth_terms(
    records: Records, terms: Sequence[Term], chosen: Selection
) -> Iterator[SmoothTerm]:
    columns = {term.label: term.columns for term in terms}
    for part, model in (chosen.parts or {"": chosen}).items():
        fit = model.fit
        if fit.shrinkage is None or fit.precisions is None:
            continue
        for term, span in fit.design.spans.items():
            coefficients, covariance = fit.coefficients[span], model.covariance[span, span]
            if isinstance(term, Smooth) and term.width:
                values = [records.numbers(column) for column in columns[term.name]]
                sd, effects = None, tuple(_on_grid(term, values, coefficients, covariance))
            elif isinstance(term, Factor) and len(term.penalties):
                sd = float(fit.precisions[span.start] ** -0.5)
                levels = zip(coefficients, np.diag(covariance) ** 0.5, term.levels, strict=True)
                effects = tuple(Effect(float(b), float(se), level=one) for b, se, one in levels)
            else:
                continue
            width = int(fit.design.estimated[span].sum())
            edf = width - float(fit.shrinkage[span].sum())
            yield SmoothTerm(term.name, columns[term.name], part, width, edf, sd, effects)
