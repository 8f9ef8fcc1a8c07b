"""Whether the rows can tell the years, and each random effect, apart from the other terms."""

from collections.abc import Iterator

import numpy as np

from lithodes.kinds.cpue.covariates import Factor, Floats, RandomEffect
from lithodes.kinds.cpue.design import Design
from lithodes.kinds.cpue.glm import Sample
from lithodes.records.cpue.diagnostics import aliased
from lithodes.results import Finding, listed

MOST_NAMED = 20


def only_year(years: list[str]) -> int | None:
    return int(years[0]) if len(years) == 1 else None


def _confounded_years(sample: Sample, design: Design, slopes: Floats) -> list[str]:
    """The years whose index would change if other aliased columns had been left out."""
    gram, free = design.unweighted, design.estimated & ~design.penalized
    shifts = slopes @ design.solve(gram, gram[:, design.aliased], free)[: sample.strata.width]
    usual = np.quantile(shifts, 0.5, axis=0, method="lower") if shifts.size else 0
    moved = np.any(np.abs(shifts - usual) > 1e-5, axis=1)
    return [sample.years.levels[year] for year in np.flatnonzero(moved)]


def _not_comparable(years: list[str], terms: str, among: str) -> Finding:
    message = (
        f"the index for {listed(years, MOST_NAMED)} cannot be compared with that of other "
        f"years: the year is confounded with {terms}{among}; leave that term out, or fit the "
        "periods apart"
    )
    return Finding("years_confounded", "serious", message, year=only_year(years))


def findings(sample: Sample, design: Design, slopes: Floats, part: str = "") -> Iterator[Finding]:
    among = f" in the {part} part" if part else ""
    if years := _confounded_years(sample, design, slopes):
        yield _not_comparable(years, listed(aliased(design), MOST_NAMED), among)
        return
    for term in design.covariates:
        if not isinstance(term, RandomEffect) or term.width < 2:
            continue
        fixed = Factor(term.name, term.codes, term.levels, baseline=0)
        others = (one for one in design.covariates if not isinstance(one, RandomEffect))
        as_fixed = Design([*others, fixed], len(term.codes))
        years = _confounded_years(sample, as_fixed, slopes)
        has_contrasts = as_fixed.estimated[as_fixed.spans[fixed]].any()
        if years and has_contrasts:
            message = (
                f"no level of {term.name} links {listed(years, MOST_NAMED)} to the other years"
                f"{among}, so the index assumes that their levels are alike on average"
            )
            yield Finding("years_linked_by_assumption", "doubt", message, year=only_year(years))
        elif years:
            yield _not_comparable(years, term.name, among)
        elif not has_contrasts:
            message = (
                f"the other terms explain every level of {term.name}{among}, so its SD is not "
                "identified; leave it out"
            )
            yield Finding("term_not_identified", "doubt", message)
