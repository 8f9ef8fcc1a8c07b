"""The slips that an author might make in a stock folder, each as an edit of its files."""

import csv
import random
import re
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomlkit

Rows = list[dict[str, str]]

# A lost or added decimal point, kg or thousands, and pounds for tonnes or the reverse.
_FACTORS = (10, 0.1, 1000, 0.001, 2.20462, 0.453592, 2204.62, 0.00220462)
_AMOUNTS = ("observed", "retained", "biomass_t", "wt_kg", "sampling_factor", "area_km2")


@dataclass(frozen=True)
class Slip:
    """What was done, and what a finding must name if it is to point there."""

    said: str
    table: str = ""
    series: tuple[str, ...] = ()
    years: tuple[int, ...] = ()
    words: tuple[str, ...] = ()


class DoesNotApply(Exception):
    """This stock has nothing to make the slip in."""


class Folder:
    def __init__(self, path: Path, draw: random.Random) -> None:
        self.path, self.draw = path, draw

    def one_of(self, things: Any) -> Any:
        if not (listed := list(things)):
            raise DoesNotApply
        return self.draw.choice(listed)

    def read(self, table: str) -> Rows:
        if not (file := self.path / f"{table}.csv").exists():
            raise DoesNotApply
        return list(csv.DictReader(file.read_text().splitlines()))

    def write(self, table: str, rows: Rows) -> None:
        columns = dict.fromkeys(name for row in rows for name in row)
        with (self.path / f"{table}.csv").open("w", newline="") as file:
            writer = csv.DictWriter(file, list(columns))
            writer.writeheader()
            writer.writerows(rows)

    def series(self, *tables: str) -> tuple[str, Rows, Rows]:
        """A table, all of its rows, and those of one series. Current series are edited most."""
        table = self.one_of(one for one in tables if (self.path / f"{one}.csv").exists())
        rows = self.read(table)
        if "year" not in rows[0]:
            raise DoesNotApply
        last = max(int(row["year"]) for row in rows)
        among = [row for row in rows if int(row["year"]) >= last - 1 or self.draw.random() < 0.02]
        name = self.one_of(among).get("series")
        own = [row for row in rows if row.get("series") == name]
        return table, rows, sorted(own, key=lambda row: int(row["year"]))

    def row(self, *tables: str) -> tuple[str, Rows, dict[str, str]]:
        """Two slips in three are in the newest row."""
        table, rows, own = self.series(*tables)
        return table, rows, own[-1] if self.draw.random() < 2 / 3 else self.one_of(own)


def _at(said: str, table: str, *rows: dict[str, str]) -> Slip:
    series = tuple(dict.fromkeys(row["series"] for row in rows if "series" in row))
    years = tuple(sorted({int(row["year"]) for row in rows}))
    when = years[0] if len(years) == 1 else f"{years[0]}-{years[-1]}"
    return Slip(f"{table} {'+'.join(series)} {when}: {said}", table, series, years)


def _amount(row: dict[str, str]) -> str:
    if not (column := next((name for name in _AMOUNTS if row.get(name)), None)):
        raise DoesNotApply
    return column


def _scale(row: dict[str, str], column: str, factor: float) -> None:
    if row.get(column):
        row[column] = f"{float(row[column]) * factor:.6g}"


def _classes(row: dict[str, str]) -> list[str]:
    return [name for name in row if name[0].isdigit()]


def wrong_unit(folder: Folder) -> Slip:
    table, rows, row = folder.row("catch", "indices", "survey")
    _scale(row, _amount(row), factor := folder.one_of(_FACTORS))
    folder.write(table, rows)
    return _at(f"times {factor:g}", table, row)


def wrong_unit_lately(folder: Folder) -> Slip:
    table, rows, own = folder.series("catch", "indices")
    factor = folder.one_of(_FACTORS)
    for row in own[-2:]:
        _scale(row, _amount(row), factor)
    folder.write(table, rows)
    return _at(f"times {factor:g}", table, *own[-2:])


def year_in_wrong_unit(folder: Folder) -> Slip:
    table, rows, row = folder.row("catch")
    factor, own = folder.one_of(_FACTORS), [one for one in rows if one["year"] == row["year"]]
    for one in own:
        _scale(one, _amount(row), factor)
    folder.write(table, rows)
    return _at(f"times {factor:g}", table, *own)


def series_in_wrong_unit(folder: Folder) -> Slip:
    table, rows, own = folder.series("catch", "indices")
    factor = folder.one_of(_FACTORS[2:])
    for row in own:
        _scale(row, _amount(own[-1]), factor)
    folder.write(table, rows)
    return _at(f"times {factor:g}", table, *own)


def mistyped(folder: Folder) -> Slip:
    table, rows, row = folder.row("catch", "indices", "survey")
    was = row[column := _amount(row)]
    transposed = re.sub(r"([1-9])(\.?)(\d)", r"\3\2\1", was, count=1)
    row[column] = folder.one_of([transposed, transposed, "0.001", "9999", "-9", "0"])
    folder.write(table, rows)
    return _at(f"{row[column]} for {was}", table, row)


def row_left_out(folder: Folder) -> Slip:
    table, rows, row = folder.row("catch", "indices", "compositions", "handling_mortality")
    folder.write(table, [one for one in rows if one is not row])
    return _at("left out", table, row)


def wrong_label(folder: Folder) -> Slip:
    table, rows, row = folder.row("catch", "indices", "compositions")
    was, column = dict(row), folder.one_of(["series", "year", "measure"])
    others = {
        "series": sorted({one.get("series", "") for one in rows} - {row.get("series", "")}),
        "year": [str(int(row["year"]) + step) for step in (-10, 1)],
        "measure": [] if table == "compositions" else ["numbers", "biomass"],
    }
    row[column] = folder.one_of(others[column])
    folder.write(table, rows)
    return _at(f"{column} = {row[column]}", table, was, row)


def series_swapped(folder: Folder) -> Slip:
    table, rows, row = folder.row("catch", "indices")
    other = folder.one_of(one for one in rows if one["year"] == row["year"] and one is not row)
    column = _amount(row)
    row[column], other[column] = other[column], row[column]
    folder.write(table, rows)
    return _at("swapped", table, row, other)


def wrong_cv(folder: Folder) -> Slip:
    table, rows, own = folder.series("catch", "indices", "survey")
    if not own[-1].get("cv"):
        raise DoesNotApply
    own, how = folder.one_of([own, own[-1:]]), folder.one_of(["percent", "error", "variance"])
    for row in own:
        factors = {"percent": 100, "error": row[_amount(own[-1])], "variance": row["cv"]}
        _scale(row, "cv", float(factors[how] or 1))
    folder.write(table, rows)
    return _at(f"CV as {how}", table, *own)


def sizes_shifted(folder: Folder) -> Slip:
    table, rows, own = folder.series("compositions")
    own, step = folder.one_of([rows, own, own[-1:]]), folder.one_of([1, -1])
    for row in own:
        cells = [float(row[name]) for name in _classes(row)][::step]
        moved = [0.0, *cells[:-2], cells[-2] + cells[-1]][::step]
        row.update(zip(_classes(row), (f"{one:.8g}" for one in moved), strict=True))
    folder.write(table, rows)
    return _at(f"shifted by {step} class", table, *own)


def wrong_sample(folder: Folder) -> Slip:
    table, rows, row = folder.row("compositions")
    column = folder.one_of(name for name in ("sample_size", *_classes(row)[::4]) if row.get(name))
    _scale(row, column, factor := folder.one_of([10, 100]))
    folder.write(table, rows)
    return _at(f"column {column} times {factor}", table, row)


def wrong_sizes_table(folder: Folder) -> Slip:
    rows, how = folder.read("sizes"), folder.one_of(["headers", "pounds", "weight", "mature"])
    if how == "weight":
        _scale(folder.one_of(rows), "weight", folder.one_of([10, 0.1]))
    elif how == "mature":
        folder.one_of(row for row in rows if float(row["mature"]))["mature"] = "0"
    for row in rows:
        if how == "headers":
            row["mature"], row["legal"] = row["legal"], row["mature"]
        elif how == "pounds":
            _scale(row, "weight", 2.20462)
    folder.write("sizes", rows)
    return Slip(f"sizes: {how}", "sizes")


def file_misnamed(folder: Folder) -> Slip:
    file = folder.one_of(sorted(one for one in folder.path.glob("*.csv") if "_est" not in one.name))
    name = folder.one_of(["{}_2025.csv", "{}.txt", "{}.xls", "{} (1).csv", "new {}.csv"])
    file.rename(file.with_name(name.format(file.stem)))
    return Slip(f"saved as {name.format(file.stem)}", file.stem, words=(name.format(file.stem),))


def _settings(node: Any, path: str = "") -> list[tuple[str, Any, Any]]:
    """Each value's path, what holds it, and its key there."""
    children = node.items() if isinstance(node, dict) else enumerate(node)
    found = []
    for key, child in children:
        found.append((f"{path}.{key}", node, key))
        if isinstance(child, dict | list):
            found += _settings(child, f"{path}.{key}")
    return found


_SETTING_SLIPS: tuple[tuple[str, Callable[[Any], list[Any]]], ...] = (
    (r"(?<!population)\.years\.1$", lambda year: [year - 1, year - 6]),
    (r"_years\.1$", lambda year: [year - 1, year - 10]),
    (r"_years\.0$", lambda year: [year + 10, year - 10]),
    (r"\.(buffer|handling_mortality|spr)$", lambda share: [round(1 - share, 6), share / 10]),
    (r"natural_mortality(\.rate(\.start)?)?$", lambda rate: [rate * 10, rate / 10]),
    (r"\.cv$", lambda cv: [cv * 100]),
    (r"^\.(catch|indices|compositions)\..*\.(weight|sample_size_factor)$", lambda w: [w * 100]),
    (r"\.catchability$", lambda q: [q * 10, q / 10]),
)


def wrong_setting(folder: Folder) -> Slip:
    document = tomlkit.parse((folder.path / "stock.toml").read_text()).unwrap()
    pattern, slips = folder.one_of(_SETTING_SLIPS)
    path, holder, key = folder.one_of(
        one
        for one in _settings(document)
        if re.search(pattern, one[0]) and isinstance(one[1][one[2]], int | float)
    )
    was, holder[key] = holder[key], folder.one_of(slips(holder[key]))
    (folder.path / "stock.toml").write_text(tomlkit.dumps(document))
    steps = [step for step in path.split(".") if step and not step.isdigit()]
    return Slip(f"{path[1:]} = {holder[key]:g} for {was:g}", words=(".".join(steps[:2]),))


SLIPS: tuple[Callable[[Folder], Slip], ...] = (
    *(wrong_unit, wrong_unit, wrong_unit_lately, year_in_wrong_unit, series_in_wrong_unit),
    *(mistyped, row_left_out, wrong_label, series_swapped, wrong_cv, sizes_shifted, wrong_sample),
    *(wrong_sizes_table, file_misnamed, wrong_setting, wrong_setting),
)
