"""The earlier assessments that a report is given."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any, TypeAlias

from lithodes.assessment.status.earlier import earlier_of, with_earlier
from lithodes.errors import InputError, Place
from lithodes.files.folder import read_bytes
from lithodes.results import Assessment
from lithodes.results.earlier import Earlier

AnyEarlier: TypeAlias = Assessment | Earlier | str | Path
"""A result, or a file saved from `assess --json`."""


def as_earlier(given: AnyEarlier) -> Earlier:
    if isinstance(given, Earlier):
        return given
    if isinstance(given, Assessment):
        label, result = "an earlier result", given
    else:
        from lithodes.diagnostics.comparison.api import read_result

        label, result = Path(given).name, read_result(read_bytes(Path(given)), str(given))
    if (found := earlier_of(label, result)) is None:
        raise InputError("this result gives no advice", Place(label), "earlier")
    return found


def led_by_earlier(results: Sequence[Any], earlier: Sequence[AnyEarlier]) -> list[Any]:
    """A report is about the first assessment among its results, so that one is given them."""
    if not earlier:
        return list(results)
    bases = (base for one in results if isinstance(base := getattr(one, "base", one), Assessment))
    if (first := next(bases, None)) is None:
        raise InputError("only the report of one stock has earlier assessments", field="earlier")
    return [with_earlier(first, map(as_earlier, earlier)), *results]
