"""Names in a table's cells, such as those of series and strata, however they were typed."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping

from lithodes.files.numerals import in_ascii
from lithodes.results import Case, Finding, about_cases

# Strata 1 12 and 11 2 are not the same.
_SPACING = re.compile(r"(?<!\d) | (?!\d)")


def label_key(label: str) -> str:
    """The same for `West Area`, `west_area` and `WESTAREA`."""
    return _SPACING.sub("", " ".join(in_ascii(label).casefold().replace("_", " ").split()))


def respellings(labels: Iterable[str], known: Collection[str] = ()) -> dict[str, str]:
    """For each label that differs from another only in case or spacing, the spelling to use.

    That is the `known` one, or else the commonest. Known labels stay apart, however alike.
    """
    counts, alike = Counter(labels), defaultdict(list)
    for label in known:
        alike[label_key(label)].append(label)
    for label, _ in counts.most_common():
        alike.setdefault(label_key(label), [label])
    return {
        label: spellings[0]
        for label in counts
        if label not in (spellings := alike[label_key(label)]) and len(spellings) == 1
    }


def merged_labels(respelled: Mapping[str, str], table: str | None = None) -> list[Finding]:
    """A note on what `respellings` gave, or nothing."""
    lead = f"These names{f' in {table}' if table else ''} differ only in case or spacing"
    cases = (Case(f"{typed!r} is read as {used!r}", table) for typed, used in respelled.items())
    return about_cases("labels_merged", "note", lead, cases)
