"""Ranges of years, and yearly tables, that end just short of the model's last year."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

from lithodes.kinds.parameters import Change, Deviations, Varying
from lithodes.kinds.settings import each_span, each_year, walk
from lithodes.results import Case, Finding, about_cases
from lithodes.stocks.length_based import tables
from lithodes.stocks.length_based.fleets import Fleet
from lithodes.stocks.length_based.lookups import fishing_seasons
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.slips.history import RECENT_YEARS

# A shorter period is an event, such as a die-off, and has a reason to end.
_LASTING = 5
_JUST_SHORT = 5
_LEAST_REFERENCE_YEARS = 8


def _last_used(stock: LengthBasedStock, path: str) -> int:
    """The last year in which the settings at this path act on anything."""
    section, _, rest = path.partition(".")
    last, rows = stock.settings.years[-1], (*stock.rows(tables.IndexRow),)
    if section == "indices":
        return max(row.year for row in rows if rest.startswith(f"{row.series}."))
    if section != "fleets" or f"{rest}.".startswith(
        tuple(f"{name}." for name in fishing_seasons(stock))
    ):
        return last
    sightings = (*rows, *stock.rows(tables.CompositionRow))
    return max((row.year for row in sightings if rest.startswith(f"{row.fleet}.")), default=last)


def _periods(stock: LengthBasedStock) -> Iterator[tuple[str, list[tuple[int, int]]]]:
    for path, node in walk(stock.settings):
        if isinstance(node, Varying):
            for key in ("blocks", "links", "deviations"):
                if changes := getattr(node, key):
                    yield f"{path}.{key}", sorted(one.years for one in changes)
        elif isinstance(node, Fleet) and node.keeps_all_legal and not node.retention:
            yield f"{path}.keeps_all_legal", [node.keeps_all_legal]


def periods_that_end_short(stock: LengthBasedStock) -> Iterator[Finding]:
    by_end: dict[tuple[int, int], list[Case]] = defaultdict(list)
    gaps = []
    for path, periods in _periods(stock):
        (first, end), last = periods[-1], _last_used(stock, path)
        if last - _JUST_SHORT <= end < last and end - first + 1 >= _LASTING:
            by_end[end, last].append(Case(path, year=end + 1))
        for (start, earlier), (later, _) in pairwise(periods):
            if later - earlier == 2 and earlier - start + 1 >= _LASTING:
                gaps.append(Case(f"{earlier + 1} in {path}", year=earlier + 1))
    for (end, last), cases in by_end.items():
        lead = (
            f"These end in {end}, though the data run to {last}, so the last years go back to the "
            "values from before them. `lithodes next-year` moves them on"
        )
        is_last_years = end == last - 1 and last <= stock.settings.years[-1]
        yield from about_cases(
            "period_ends_short", "serious" if is_last_years else "doubt", lead, cases
        )
    yield from about_cases("gap_between_periods", "doubt", "One year is in no period", gaps)


def periods_out_of_step(stock: LengthBasedStock) -> Iterator[Finding]:
    """A curve's parameters that change in the same year nearly always change back together."""
    ends: dict[tuple[str, int], dict[str, int]] = defaultdict(dict)
    for path, periods in _periods(stock):
        first, end = periods[-1]
        ends[path.rsplit(".", 2)[0], first][path] = min(end, stock.settings.years[-1])
    for each in ends.values():
        end, last = min(each.values()), max(each.values())
        if end < last - _JUST_SHORT:
            lead = f"These end in {end}, and the curve's others that began with them in {last}"
            cases = (Case(path, year=end + 1) for path in each if each[path] == end)
            yield from about_cases("period_ends_short", "doubt", lead, cases)


def deviations_that_end_short(stock: LengthBasedStock) -> Iterator[Finding]:
    last = stock.settings.years[-1]
    for path, node in walk(stock.settings):
        if isinstance(node, Deviations) and not isinstance(node, Change) and not node.fixed:
            # No data see the last year's recruits, so authors may well leave them at the mean.
            needed = last - 1 if path.startswith("recruitment") else last
            if node.years and node.years[1] < needed:
                message = (
                    f"{path}.years ends in {node.years[1]}, so from then to {last} the model is "
                    "held at the mean, whatever the data say."
                )
                yield Finding("period_ends_short", "doubt", message, year=node.years[1] + 1)


def tables_that_end_short(stock: LengthBasedStock) -> Iterator[Finding]:
    last, fished = stock.settings.years[-1], fishing_seasons(stock)
    by_subject: dict[tuple[str, str], set[int]] = defaultdict(set)
    for table, column in (
        (tables.CurveRow, "curve"),
        (tables.WeightRow, "sex"),
        (tables.HandlingRow, "fleet"),
    ):
        for cells in map(vars, stock.rows(table)):
            if cells["year"]:
                by_subject[table.table, cells[column]].add(cells["year"])
    for (name, subject), years in by_subject.items():
        end = max(years)
        is_due = name != tables.HandlingRow.table or any(
            year > end for year, _ in fished.get(subject, ())
        )
        was_yearly = all(end - back in years for back in range(_LASTING))
        if is_due and was_yearly and last - RECENT_YEARS <= end < last:
            message = (
                f"The {name} table has {subject} every year up to {end} and not in {end + 1}, "
                "which goes back to the value in the settings or the sizes table."
            )
            yield Finding("table_ends_short", "doubt", message, name, subject, end + 1)


def reference_years(stock: LengthBasedStock) -> Iterator[Finding]:
    if (advice := stock.settings.advice) is None:
        return
    observed = (*stock.rows(tables.IndexRow), *stock.rows(tables.CompositionRow))
    first_seen = min((row.year for row in observed), default=stock.settings.years[0])
    spans = {"advice.rule.b_msy_years": getattr(advice.rule, "b_msy_years", None)}
    if not any(spans.values()):
        own = advice.recruitment_years or stock.settings.population.years
        spans = {"advice.recruitment_years": own}
    for path, span in spans.items():
        assert span
        each = each_span(span)
        first, end = each[0][0], each[-1][1]
        if sum(len(each_year(one)) for one in each) < min(
            _LEAST_REFERENCE_YEARS, len(stock.settings.years) // 2
        ):
            problem = "which is few years for B_MSY to rest on"
        elif first < first_seen - 2 * _JUST_SHORT:
            problem = f"and no index or sizes are seen before {first_seen}"
        else:
            continue
        yield Finding("reference_years", "doubt", f"{path} is {first} to {end}, {problem}.")
