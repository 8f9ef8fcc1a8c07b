"""A table as it is printed, on the page and in Word: in words, and never wider than the paper."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from itertools import groupby, takewhile
from statistics import fmean

from lithodes.results import Table
from lithodes.stocks.history.as_set import season_name
from lithodes_services.report import cells
from lithodes_services.report.labels import in_words
from lithodes_services.report.parts import Exhibit

_MOST_ROWS_OLDEST_FIRST, _ROWS_ON_A_PAGE, _LEAST_ROWS_IN_A_SERIES = 12, 50, 10
# Cells that a reader would type or look up.
_AS_TYPED = {"file", "setting", "code", "key", "given", "formula", "source", "reason"}
_MOST_KEYS = 2
# Widths are in digits.
_MARGINS, _LINE_OF_WORDS, _LONGEST_WORD = 2.2, 16.0, 26.0


def _width(text: str) -> float:
    return sum(
        0.6 if one in " .,:;()/-iljtfr" else 1.6 if one.isupper() or one in "mw%" else 1.05
        for one in text
    )


@dataclass(frozen=True)
class PrintedColumn:
    heading: str
    cells: Sequence[str]
    is_numeric: bool
    narrowest: float
    """With its words wrapped, and none broken."""
    unwrapped: float
    """With each cell on one line."""
    widest: float
    """With its heading on few lines too."""
    breaks_words: bool
    """It has a word that is too long for any column."""

    @classmethod
    def of(cls, heading: str, texts: Sequence[str], is_numeric: bool) -> "PrintedColumn":
        distinct = set(texts)
        longest = max(map(_width, distinct), default=0.0)
        words = {word for text in distinct for word in text.split()}
        # Headings are bold.
        needed = [*map(_width, words), *(1.08 * _width(word) for word in heading.split())]
        whole = min(longest, _LINE_OF_WORDS)
        longest_word = max(needed, default=0.0)
        narrowest = max(min(longest_word, _LONGEST_WORD), whole) + _MARGINS
        unwrapped = max(longest + _MARGINS, narrowest)
        widest = max(unwrapped, min(1.08 * _width(heading), _LINE_OF_WORDS) + _MARGINS)
        breaks_words = longest_word > _LONGEST_WORD
        return cls(heading, texts, is_numeric, narrowest, unwrapped, widest, breaks_words)


Block = Sequence[PrintedColumn]


def _recent_first(table: Table) -> Table:
    """Within each series. Rows that are of no one year, such as means, stay where they are."""
    key = "year" if "year" in table.columns else "years"
    if key not in table.columns:
        return table
    before = list(takewhile(lambda name: name != key, table.columns))
    alike = groupby(table.rows, lambda row: (str(row[key]).isdecimal(), [row[o] for o in before]))
    rows = []
    for (is_yearly, _), own in alike:
        rows += sorted(own, key=lambda row: -int(row[key])) if is_yearly else list(own)
    return replace(table, rows=tuple(rows))


def _label(text: str) -> str:
    """A sentence may quote a name as it is typed."""
    return text if text.endswith(".") else in_words(text)


def _columns(exhibit: Exhibit) -> list[PrintedColumn]:
    table = exhibit.table
    is_long = len(table.rows) > _MOST_ROWS_OLDEST_FIRST
    if is_long and not exhibit.looks_ahead:
        table = _recent_first(table)
    texts = zip(*cells.rounded_rows(replace(exhibit, table=table)), strict=True)
    found = []
    for (key, column), own, is_numeric in zip(
        table.columns.items(), texts, cells.numeric_columns(table), strict=True
    ):
        heading, shown = in_words(column.heading), list(own)
        if key == "year" and exhibit.by_season:
            # A table may have the model's seasons, which are parts of a year, as well.
            heading = heading if "season" in table.columns else "Season"
            shown = [season_name(int(text)) if text.isdecimal() else text for text in own]
        elif key not in _AS_TYPED:
            words = {text: _label(text) for text in set(own)}
            shown = [words[text] for text in own]
        # An author may type numbers into a blank column.
        is_numeric |= bool(column.unit) and not any(own)
        found.append(PrintedColumn.of(heading, shown, is_numeric and key != "year"))
    return found


def blocks_of(exhibit: Exhibit, width: float) -> list[Block]:
    """A table that is too wide goes on beneath itself, and repeats the columns that name a row."""
    columns = _columns(exhibit)
    if _needed(columns) <= width:
        return [columns]
    keys = list(takewhile(lambda one: not one.is_numeric, columns[:_MOST_KEYS])) or columns[:1]
    together: list[list[PrintedColumn]] = []
    for one in columns[len(keys) :]:
        if together and one.heading.endswith(", SE"):
            together[-1].append(one)
        else:
            together.append([one])
    room = max(width - _needed(keys), 1.0)
    fewest = len(_packed(together, room))
    # Of the ways to make that many, the most even.
    least = math.ceil(sum(map(_needed, together)) / max(fewest, 1))
    tried = (_packed(together, one) for one in (*range(least, math.ceil(room)), room))
    return [[*keys, *one] for one in next(one for one in tried if len(one) <= fewest)] or [keys]


def by_series(exhibit: Exhibit) -> dict[str, Exhibit]:
    """A table of several pages is printed series by series, with no name to repeat in each row."""
    table = exhibit.table
    first, *others = table.columns
    if len(table.rows) <= _ROWS_ON_A_PAGE or others[:1] not in (["year"], ["years"]):
        return {"": exhibit}
    each = (table if exhibit.looks_ahead else _recent_first(table)).groups(first)
    if len(table.rows) < _LEAST_ROWS_IN_A_SERIES * len(each):
        return {"": exhibit}
    label = table.columns[first].label
    return {
        in_words(f"{label}: {name}"): replace(exhibit, table=own.without(first))
        for name, own in each.items()
    }


def lines_per_row(block: Block, width: float) -> float:
    """About how many, on average."""
    each = (
        [_width(cell) // max(room - _MARGINS + 0.01, 1.0) + 1 for cell in column.cells]
        for column, room in zip(block, widths_of(block, width), strict=True)
    )
    return fmean(map(max, zip(*each, strict=True)))


def _needed(columns: Block) -> float:
    return sum(one.narrowest for one in columns)


def _packed(together: Sequence[Block], room: float) -> list[list[PrintedColumn]]:
    blocks: list[list[PrintedColumn]] = []
    for columns in together:
        if not blocks or _needed([*blocks[-1], *columns]) > room:
            blocks.append([])
        blocks[-1] += columns
    return blocks


def widths_of(block: Block, width: float) -> list[float]:
    """What is spare goes to the cells that would wrap, and then to the headings."""
    widths = [one.narrowest * min(width / _needed(block), 1.0) for one in block]
    for wanted in ([one.unwrapped for one in block], [one.widest for one in block]):
        lacking = sum(wanted) - sum(widths)
        share = min(max(width - sum(widths), 0.0) / lacking, 1.0) if lacking > 0 else 0.0
        widths = [own + share * (more - own) for own, more in zip(widths, wanted, strict=True)]
    return widths
