"""What a column's name and values say of rows that should not simply be taken as they are."""

import re
from collections.abc import Iterable, Iterator, Mapping

from lithodes.files.column_names import is_remark
from lithodes.files.columns import Columns
from lithodes.files.labels import label_key
from lithodes.results import Finding, Severity, listed

_OF_GEAR = "((gear|pot|tow|haul|set|string)_?)"
_YES, _NO = "y|yes|t|true", "n|no|f|false"
_FAILED = "(fail|foul|abort|damag|reject|unsatisf|unsucc|invalid|unusable).*|bad|lost"
_NEGATIVE = r"(?=.*[1-9])([-\u2212\u2013][0-9.,]+|[0-9.,]+-|\([0-9.,]+\))"
_FAILURES = {
    # The Alaska Fisheries Science Center gives a negative code to a tow that does not count.
    f"{_OF_GEAR}?perf(ormance)?(_code)?": f"{_NEGATIVE}|{_FAILED}",
    f"{_OF_GEAR}?(status|result|outcome|quality)|{_OF_GEAR}condition": _FAILED,
    f"(is_)?{_OF_GEAR}?(failed|fouled|invalid|bad|excluded?)(_{_OF_GEAR})?": f"{_YES}|1",
    # A ticket's 1 here is one pot among many.
    f"(is_)?{_OF_GEAR}?(lost|damaged)(_{_OF_GEAR})?": _YES,
    f"(is_)?{_OF_GEAR}?(valid|satisfactory|usable|good)(_{_OF_GEAR})?|abundance_haul": f"{_NO}|0",
}
_UNIT = re.compile(r"[kcm]?[gtm]|in|.*(lb|pound|ton|tonne|kilo|gram|number|hour|day|inch)(e?s)?")
_DIFFERING = {
    "(.*_)?(species|spp?|spcode|common_name|scientific_name)(_.*)?|stock|sex|maturity": (
        "kinds of crab are counted together"
    ),
    f"{'|'.join(_FAILURES)}|(haul|tow)_type": "any failed or extra tows or pots are counted",
}


def failures(table: Columns) -> Iterator[tuple[str, set[str]]]:
    """Each column that marks failed tows or pots, and its cells that do so."""
    for name, cells in table.sheet.columns.items():
        for heading, mark in _FAILURES.items():
            if re.fullmatch(heading, name):
                own = {one for one in map(str, set(cells)) if re.fullmatch(mark, one, re.I)}
                if own or (name == "performance" and table.is_numeric(name)):
                    yield name, own


def is_marked_simulated(table: Columns) -> bool:
    """By the column that the tables of a result from simulated data have too."""
    marks = set(table.text("simulated", blanks=True)) if "simulated" in table else ()
    return any(re.fullmatch(f"{_YES}|1", one, re.I) for one in marks)


def doubts_about_unused(
    table: Columns, role: str | None, unused: Iterable[str], others: Mapping[str, str]
) -> Iterator[Finding]:
    """`others` gives more patterns of names, each with what follows if such a column varies."""
    for name in unused:
        if is_remark(name):
            continue
        values = {label_key(str(one)): one for one in dict.fromkeys(table.sheet.columns[name])}
        severity: Severity = "doubt"
        if re.fullmatch("(.*_)?(units?|uom)", name) and any(map(_UNIT.fullmatch, values)):
            severity = "serious" if len(values.keys() - {""}) > 1 else "doubt"
            so = "nothing is converted"
        else:
            patterns = {**_DIFFERING, **others}.items() if len(values) > 1 else ()
            so = next((so for pattern, so in patterns if re.fullmatch(pattern, name)), "")
        if so:
            seen = listed((one or "blank" for one in values.values()), 4)
            where = f" of {role}" if role else ""
            message = (
                f"The column {name}{where} ({seen:.100}) is not used, so {so}. If that is right, "
                f"head it ignored_{name}."
            )
            yield Finding("unused_column_matters", severity, message, role)
