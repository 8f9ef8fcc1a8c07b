"""The series that any simple model averages or smooths, against their own history."""

from collections.abc import Iterator, Sequence

from lithodes.kinds.yearly_inputs import YearlyInput
from lithodes.results import Finding
from lithodes.stocks.slips.history import ABSURD_TIMES, outliers, severity_if

# Two surveys differ by this much by chance when their CVs are a half.
_LEAST_TIMES = 2.0


def unlike_years(inputs: Sequence[YearlyInput]) -> Iterator[Finding]:
    largest = max((one.value for series in inputs for one in series.values), default=0.0)
    for series in inputs:
        values = {one.year: one.value for one in series.values}
        for one in outliers(values, max(values, default=0), _LEAST_TIMES):
            message = f"{series.name} in {one.year} is {one}. Check its rows, and their unit."
            is_absurd = one.times > ABSURD_TIMES and one.is_record and one.is_above
            severity = severity_if(is_absurd and one.value >= largest)
            yield Finding("far_from_series", severity, message, None, series.name, one.year)
