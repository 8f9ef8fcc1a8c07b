"""The runs' parameters side by side, on the natural scale wherever a run's stock is at hand."""

import re
from collections.abc import Iterator, Mapping

from lithodes.results import Column, Table
from lithodes.results.tables import Row
from lithodes_services.report.chapters.parameters import (
    AS_ESTIMATED,
    HELD,
    bounds_and_prior,
    is_fixed,
    masked,
    with_unit,
)
from lithodes_services.report.common_names import titled
from lithodes_services.report.overlay import Overlay
from lithodes_services.report.parts import Exhibit, Item

_ONE_YEAR = re.compile(r"\[\d{4}( [^\]]*)?\]$")
_SIDE_BY_SIDE = {"run": Column("Run"), "value": Column("Value"), "se": Column("SE", form=3)}
_CONSTRAINTS = {
    "label": Column("Parameter"),
    "years": Column("Years"),
    "runs": Column("Runs"),
    "estimated_as": Column("Estimated as"),
    "held": Column(HELD.label),
}


def parameters(overlay: Overlay) -> Iterator[Item]:
    yield from overlay.lacking("parameters on the natural scale", "natural_parameters")
    natural = masked(overlay.table("natural_parameters"), overlay.confidential)
    lines = [one for one in _lined_up(overlay, natural.where(yearly=False)) if _is_of_note(one)]
    runs = list(natural.groups("run"))
    caption = (
        "Parameters on the natural scale, by run. Those that every run fixes alike, and those "
        "with a value for each year, are only in the file of all parameters."
    )
    yield Exhibit(_values(lines, runs), "parameters by run", caption, mixed=True)
    yield Exhibit(_constraints(lines, runs))
    yield Exhibit(natural, "all parameters by run", "All parameters by run.", on_page=False)
    as_estimated = masked(overlay.table("parameters"), overlay.confidential)
    if set(as_estimated.cells("run")).difference(runs):
        usual = as_estimated.where(lambda row: not _ONE_YEAR.search(row["parameter"]))
        wide = usual.without("flag").wide("run", "value", "se")
        caption = f"Parameters by run, less the yearly ones, {AS_ESTIMATED}"
        yield Exhibit(wide, "parameters as estimated by run", caption, mixed=True)


def _lined_up(overlay: Overlay, table: Table) -> list[dict[str, Row]]:
    """For each parameter, its row in each run. Periods are matched by when they begin."""
    lines: dict[tuple[str, str], dict[str, Row]] = {}
    for run in overlay.found.runs:
        last = run.assessment.mmb[-1].year if run.assessment.mmb else None
        first_years: dict[str, str] = {}
        for row in table.where(run=run.label).rows:
            label, years = with_unit({**row, "label": _common_label(overlay, row)}), row["years"]
            begins = "" if first_years.setdefault(label, years) == years else years[:4]
            line = lines.setdefault((label, begins), {})
            # A rate and its multiplier give one M.
            if run.label not in line or line[run.label]["status"] == "fixed":
                years = re.sub(rf"-{last}\b", " on", years)
                line[run.label] = {**row, "label": label, "years": years}
    labels = list(dict.fromkeys(label for label, _ in lines))
    topics = [re.split("[,:]", label)[0] for label in labels]

    def place(key: tuple[str, str]) -> tuple[int, int, str]:
        at = labels.index(key[0])
        return topics.index(topics[at]), at, key[1]

    return [lines[key] for key in sorted(lines, key=place)]


def _common_label(overlay: Overlay, row: Row) -> str:
    """A label is a topic, then any fleet or series, which another run may name differently."""
    label: str = row["label"]
    topic, _, rest = label.partition(", ")
    series = {"Index": "index_fits", "Sizes": "composition_samples", "Catch": "catch_fits"}
    names = overlay.series[series[topic]] if topic in series else overlay.fleets
    for (run, part, own), common in names.items():
        said = own.replace("_", " ")
        if (run, part) == (row["run"], row["part"]) and rest.startswith((f"{said},", f"{said}:")):
            return f"{topic}, {common.replace('_', ' ')}{rest.removeprefix(said)}"
    return titled(row["part"], label)


def _is_of_note(line: Mapping[str, Row]) -> bool:
    rows = list(line.values())
    is_m = re.search(r"(^|: )M, ", rows[0]["label"])
    return bool(is_m) or not all(map(is_fixed, rows)) or len({_text(row) for row in rows}) > 1


def _text(row: Row) -> str:
    return f"{row['value']:.6g}" if isinstance(row["value"], float) else str(row["value"])


def _years(line: Mapping[str, Row]) -> str:
    alike: dict[str, list[str]] = {}
    for run, row in line.items():
        alike.setdefault(row["years"], []).append(run)
    (first, _), *others = alike.items()
    if not others:
        return first
    said = "; ".join(f"{', '.join(runs)}: {years or 'all years'}" for years, runs in others)
    return f"{first or 'all years'} ({said})"


def _se(row: Row) -> float | str | None:
    """A value with no standard error has the reason in its place."""
    se: float | None = row["se"]
    if row["status"].startswith("on "):
        return "on a bound"
    if se is None and row["status"] != "estimated":
        return "fixed" if is_fixed(row) else str(row["status"])
    return se


def _values(lines: list[dict[str, Row]], runs: list[str]) -> Table:
    rows = []
    for at, line in enumerate(lines):
        named = {"line": at, "label": next(iter(line.values()))["label"], "years": _years(line)}
        for run in runs:
            own = line.get(run)
            rows.append(
                {**named, "run": run, "value": own and own["value"], "se": own and _se(own)}
            )
    keys = {"line": Column("Line"), "label": Column("Parameter"), "years": Column("Years")}
    table = Table.of("", "", rows, **keys, **_SIDE_BY_SIDE)
    return table.wide("run", "value", "se").without("line")


def _constraints(lines: list[dict[str, Row]], runs: list[str]) -> Table:
    rows = []
    for line in lines:
        alike: dict[tuple[str, ...], list[Row]] = {}
        for row in line.values():
            if not is_fixed(row):
                how = row["estimated_as"] or row["status"]
                how = f"fixed {how}" if row["status"] == "fixed" else how
                alike.setdefault((row["years"], how, bounds_and_prior(row)), []).append(row)
        for (years, how, held), each in alike.items():
            which = "all" if len(each) == len(runs) else ", ".join(row["run"] for row in each)
            cells = each[0]["label"], years, which, how, held
            rows.append(dict(zip(_CONSTRAINTS, cells, strict=True)))
    about = "What each run estimated, with the bounds and priors that apply to that."
    return Table.of("bounds and priors by run", about, rows, **_CONSTRAINTS)
