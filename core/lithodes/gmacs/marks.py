"""Comments in a data file that say its data are simulated or confidential. GMACS skips them."""

import re
from collections.abc import Iterator
from typing import Any

from lithodes.errors import InputError, Place
from lithodes.kinds.model import AssessmentModel, Stock
from lithodes.stocks.raw_records import is_from_records

_LEAD = "Lithodes mark:"
_MARK = re.compile(rf'#\s*{_LEAD}([^",;]*)', re.IGNORECASE)


def marks_of(stock: Stock[AssessmentModel]) -> Iterator[str]:
    management = stock.settings.management
    yield from (f"{_LEAD} simulated {table}" for table in stock.settings.simulated)
    # Raw records are confidential unless they are known to be safe, and the files lose their trace.
    rows = (row for rows in stock.tables.values() for row in rows)
    if management.confidential_catch or any(map(is_from_records, rows)):
        yield f"{_LEAD} confidential_catch"
    yield from (f"{_LEAD} vessels {year} {count}" for year, count in management.vessels.items())


def read_marks(text: str, file: str) -> dict[str, Any]:
    """As a stock's settings. A mark that was passed over would be a label or a mask lost."""
    simulated, management = list[str](), dict[str, Any]()
    for line, content in enumerate(text.split("\n"), start=1):
        match (found := _MARK.search(content)) and found[1].lower().split():
            case None:
                continue
            case ["simulated", *tables] if tables:
                simulated += tables
            case ["confidential_catch"]:
                management["confidential_catch"] = True
            case ["vessels", year, count] if year.isdecimal() and count.isdecimal():
                management.setdefault("vessels", {})[year] = int(count)
            case _:
                problem = "a mark is simulated TABLE, confidential_catch, or vessels YEAR COUNT"
                raise InputError(problem, Place(file, line))
    return {"simulated": simulated, "management": management}
