"""Finds one stratum under two names. Each would be carried through every year, and added."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from difflib import SequenceMatcher
from itertools import permutations

from lithodes.results import Finding, Severity, listed
from lithodes.survey.series import TABLE, Survey

_ALIKE = 0.6


def split_strata(surveys: Sequence[Survey]) -> Iterator[Finding]:
    years: dict[str, set[int]] = defaultdict(set)
    for one in surveys:
        years[one.stratum or ""].add(one.year)
    named = set()
    for (name, own), (other, its) in permutations(years.items(), 2):
        if own & its or name in named:
            continue
        # Strata that are surveyed in turn share no year either, but each has several.
        is_stray, takes_over = len(own) == 1 and len(its) > 2, min(own) > max(its)
        if is_stray or takes_over:
            named.add(name)
            is_alike = SequenceMatcher(None, name.lower(), other.lower()).ratio() >= _ALIKE
            severity: Severity = "serious" if is_alike or other.lower() in name.lower() else "doubt"
            message = (
                f"The stratum {name!r} has surveys only in {listed(sorted(own))}, when {other!r} "
                "has none. Both count in every year's total; if they are one, give them one name."
            )
            yield Finding("stratum_under_two_names", severity, message, TABLE, name, min(own))
