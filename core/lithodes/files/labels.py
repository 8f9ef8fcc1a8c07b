"""Names in a table's cells, such as those of series and strata, however they were typed."""

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Mapping

from lithodes.files.numerals import in_ascii
from lithodes.results import Case, Finding, about_cases

# Strata 1 12 and 11 2 are not the same.
_SPACING = re.compile(r"(?<!\d) | (?!\d)")
# A blank in its column makes pandas write 513 as 513.0. But 1.5 is not 15, and -1 is not 1.
_PUNCTUATION = re.compile(r"_|(?<=\d)\.0+$|[.,;:](?!\d)|(?<=[^\W\d])-(?=[^\W\d])")


def label_key(label: str) -> str:
    """The same for `West Area`, `west_area`, `West.Area.` and `WESTAREA`."""
    words = _PUNCTUATION.sub(" ", in_ascii(label).casefold()).split()
    return _SPACING.sub("", " ".join(words)) or label.strip()


def respellings(labels: Iterable[str], known: Collection[str] = ()) -> dict[str, str]:
    """For each label that differs from another only in how it was typed, the spelling to use.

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
    lead = (
        f"These names{f' in {table}' if table else ''} differ only in case, spacing or punctuation"
    )
    cases = (Case(f"{typed!r} is read as {used!r}", table) for typed, used in respelled.items())
    return about_cases("labels_merged", "note", lead, cases)
