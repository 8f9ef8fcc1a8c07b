"""Turns terms into covariates, and chooses the degrees of freedom that were left open."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from lithodes.errors import InputError
from lithodes.kinds.cpue import CpueFamily
from lithodes.kinds.cpue.covariates import Covariate, Factor, Floats, Integers, RandomEffect, Smooth
from lithodes.kinds.cpue.glm import Sample
from lithodes.kinds.cpue.records import Records
from lithodes.kinds.cpue.reported import Step, Trial
from lithodes.records.cpue import smooths
from lithodes.records.cpue.splines import natural_spline
from lithodes.records.cpue.terms import Term
from lithodes.results import Finding

MAX_COEFFICIENTS = 3_000
MAX_CURVE_CELLS = 150_000_000
"""Rows times the functions of splines and smooths, which are the only columns written out."""


class Covariates:
    """One covariate for each term, with what was learned in making it."""

    def __init__(
        self,
        records: Records,
        sample: Sample,
        terms: Sequence[Term],
        knots: Mapping[str, Sequence[float]],
    ) -> None:
        self._records, self._sample, self._terms, self._knots = records, sample, terms, knots
        self.path: list[Step] = []
        self._require_room()
        self.of = {term: self._covariate(term, term.df[0] if term.df else 0) for term in terms}

    def _most_width(self, term: Term) -> int:
        if not term.is_measured:
            return self._records.factor(term.column).width
        return term.df[1] if term.df else math.prod(term.sizes(self._knots)) - 1

    def _require_room(self) -> None:
        sample, widths = self._sample, {term.column: self._most_width(term) for term in self._terms}
        curves = {term.label: widths[term.column] for term in self._terms if term.is_measured}
        widths[sample.strata.name] = sample.strata.width
        if sum(widths.values()) > MAX_COEFFICIENTS:
            widest = max(widths, key=widths.__getitem__)
            raise InputError(
                f"its {widths[widest]:,} levels take the model over the limit of "
                f"{MAX_COEFFICIENTS:,} coefficients; a measurement belongs in s(COLUMN)",
                sample.place,
                widest,
            )
        if sample.rows * sum(curves.values()) > MAX_CURVE_CELLS:
            raise InputError(
                f"{sample.rows:,} rows times the {sum(curves.values()):,} functions of the curves "
                f"are over the limit of {MAX_CURVE_CELLS:,}; give a smaller k",
                sample.place,
                max(curves, key=curves.__getitem__),
            )

    def _covariate(self, term: Term, df: int) -> Covariate:
        if term.df:
            name = term.label if term.df[0] == term.df[1] else f"ns({term.column}, {df})"
            return natural_spline(name, self._records.numbers(term.column), df)
        if term.is_measured:
            return self._smooth(term)
        factor = self._records.factor(term.column)
        if term.basis:
            return RandomEffect(term.label, factor.codes, factor.levels)
        # A baseline with no catch would send every other coefficient to infinity.
        baseline = int(np.argmax(factor.totals(self._sample.count) > 0))
        return replace(factor, name=term.label, baseline=baseline)

    def _smooth(self, term: Term) -> Smooth:
        points = np.column_stack([self._records.numbers(column) for column in term.columns])

        def from_rows(rows: Integers) -> Smooth:
            smooth = self._smooth_of(term, points[rows])
            return replace(smooth, basis=smooth.at(points))

        return replace(self._smooth_of(term, points), from_rows=from_rows)

    def _smooth_of(self, term: Term, points: Floats) -> Smooth:
        given, sizes = [self._knots.get(one, ()) for one in term.columns], term.sizes(self._knots)
        if term.basis == "tp":
            knots = np.column_stack(given) if given[0] else None
            return smooths.thin_plate(term.label, points, sizes[0], knots)
        sides = [
            np.sort(own) if own else smooths.quantile_knots(values, size)
            for own, values, size in zip(given, points.T, sizes, strict=True)
        ]
        return smooths.cubic(term.label, points, sides)

    def choose_df(self, family: CpueFamily) -> None:
        """Each open spline in turn takes the df with the lowest AIC, with every term in."""
        for term in self._terms:
            if not term.df or term.df[0] == term.df[1]:
                continue
            others = [one for other, one in self.of.items() if other is not term]
            trials, lowest = [], np.inf
            for df in range(term.df[0], term.df[1] + 1):
                spline = self._covariate(term, df)
                fit = family.fit(self._sample, [*others, spline])
                trials.append(Trial(spline.name, fit.aic if fit.converged else None))
                if fit.converged and fit.aic < lowest - 1e-7:
                    self.of[term], lowest = spline, fit.aic
            if np.isinf(lowest):
                raise InputError(
                    "no fit converged, so AIC cannot choose the df", self._sample.place, term.label
                )
            self.path.append(Step("AIC of df", self.of[term].name, lowest, tuple(trials)))

    def findings(self) -> Iterator[Finding]:
        for trial in (one for step in self.path for one in step.tried if one.value is None):
            message = f"the fit with {trial.change} failed, so it was passed over"
            yield Finding("trial_fit_failed", "doubt", message)
        measured = (one for term in self._terms if term.is_measured for one in term.columns)
        for column in (one for one in measured if "lon" in one):
            values = self._records.numbers(column)
            if -180 <= values.min() < -170 and 170 < values.max() <= 180:
                message = (
                    f"{column} crosses 180 degrees, so neighbours lie at the two ends of its "
                    "curve; add 360 to the negative values, or give kilometres"
                )
                yield Finding("crosses_date_line", "doubt", message)
        for term, one in self.of.items():
            if one.width <= isinstance(one, Factor):
                message = f"{term.column} has one value in these rows, so it explains nothing"
                yield Finding("constant_term", "doubt", message)
            elif isinstance(one, Factor):
                yield from _doubtful_levels(term.column, one)
            elif term.df and one.width < term.df[0]:
                message = (
                    f"{one.name} has {one.width} df, as so many values tie at an end of its range"
                )
                yield Finding("spline_df_reduced", "note", message)
            elif term.basis and one.width < self._most_width(term):
                message = f"{one.name} has k = {one.width + 1}, as it has so few distinct values"
                yield Finding("spline_df_reduced", "note", message)


def _doubtful_levels(column: str, factor: Factor) -> Iterator[Finding]:
    if any("." in level and level.replace(".", "", 1).isdigit() for level in factor.levels):
        message = (
            f"{column} is taken as a factor with {factor.width:,} levels; for a curve, "
            f"write s({column}) or ns({column}, 4)"
        )
        yield Finding("measurement_as_factor", "doubt", message)
    words = [
        level for level in factor.levels if not level.lstrip("-").replace(".", "", 1).isdigit()
    ]
    if 0 < 2 * len(words) < factor.width:
        message = f"{column} is mostly numbers, and {words[0]!r:.60} is a level of its own"
        yield Finding("word_among_numbers", "doubt", message)
