"""The data file: catches, indices, size compositions and growth data."""

from dataclasses import dataclass

from lithodes.gmacs.dimensions import Structure, structure_in_data_file
from lithodes.gmacs.tokens import Cell, Cells, Reader
from lithodes.gmacs.versions import Layout
from lithodes.stocks.length_based.population import MAX_SIZE_CLASSES
from lithodes.stocks.length_based.settings import MAX_SERIES

_UNITS = {"biomass": 1, "abundance": 2}
_CATCH_TYPES = {"total": 0, "retained": 1, "discard": 2, "discarded": 2}
_INDEX_TYPES = {"sel": 1, "sel+ret": 2}
_SEXES = {"undetermined": 0, "male": 1, "males": 1, "female": 2, "females": 2}
_MATURITIES = {"undetermined": 0, "mature": 1, "immature": 2}
_SHELLS = {"undetermined": 0, "new_shell": 1, "old_shell": 2}

_CATCH_TAIL = ("multiplier", "effort", "discard mortality")
CATCH = ("year", "season", "fleet", "sex", "observed", "cv", "type", "units", *_CATCH_TAIL)
_LABELLED_CATCH = ("year", "season", "observed", "cv", *_CATCH_TAIL)
_WITH_EFFORT_OPTION = (*_LABELLED_CATCH[:-1], "in mean effort", _LABELLED_CATCH[-1])
_INDEX_TAIL = ("observed", "cv", "units", "timing")
INDEX = ("series", "year", "season", "fleet", "sex", "maturity", *_INDEX_TAIL)
_LABELLED_INDEX = ("series", "year", "season", *_INDEX_TAIL)
COMPOSITION = ("year", "season", "fleet", "sex", "type", "shell", "maturity", "sample size")
_LABELLED_COMPOSITION = ("year", "season", "sample size")
INCREMENT = ("size", "sex", "increment", "cv")
INDEX_END_MARK = 999
TAG = ("release", "sex", "recapture", "years at liberty", "matrix", "fleet", "year", "count")


@dataclass(frozen=True)
class DataFile(Structure):
    catches: list[list[Cells]]
    index_types: list[Cell]
    indices: list[Cells]
    compositions: list[list[Cells]]
    has_labelled_compositions: bool
    growth_type: Cell
    growth: list[Cells]
    environment: list[Cells]


def class_columns(count: int) -> list[str]:
    return [f"class {at}" for at in range(1, count + 1)]


def read_data_file(reader: Reader, layout: Layout, structure: Structure | None) -> DataFile:
    """`structure` is from `gmacs.dat`, in the layouts that have it there."""
    with reader.tracing_faults():
        own = structure or structure_in_data_file(reader)
        fleets = {name: at for at, name in enumerate(own.fleet_names, start=1)}
        catches = _catches(reader, fleets, layout)
        index_types, indices = _indices(reader, fleets, layout)
        labelled = _is_labelled(reader, "size compositions")
        compositions = _compositions(reader, fleets, labelled)
        growth_type = reader.cell("growth data type")
        columns = INCREMENT if growth_type.whole(0, 4) in (1, 4) else TAG
        growth = _rows(reader, "growth data", reader.count("rows of growth data"), columns)
        if layout.since(Layout.MATURITY_DATA) and (
            given := reader.cell("male maturity data")
        ).whole(0, 1):
            raise given.unsupported("fitting male maturity data")
        environment = _environment(reader, layout)
        reader.end()
    return DataFile(
        **vars(own),
        catches=catches,
        index_types=index_types,
        indices=indices,
        compositions=compositions,
        has_labelled_compositions=labelled,
        growth_type=growth_type,
        growth=growth,
        environment=environment,
    )


def _is_labelled(reader: Reader, what: str) -> bool:
    """In GMACS's newer format, words head each data frame instead of codes in every row."""
    return reader.cell(f"format of {what}").means({0: False, 1: True})


def _rows(reader: Reader, what: str, count: int, columns: tuple[str, ...]) -> list[Cells]:
    rows = []
    for at in range(1, count + 1):
        rows.append(reader.row(f"{what} row {at}", columns))
        if "year" in columns:
            rows[-1]["year"].whole(0, 9999)
    return rows


def _labels(reader: Reader, what: str, vocabularies: dict[str, dict[str, int]]) -> Cells:
    return {name: reader.code(f"{what}, {name}", words) for name, words in vocabularies.items()}


def _kind_of_crab(fleets: dict[str, int]) -> dict[str, dict[str, int]]:
    return {"fleet": fleets, "sex": _SEXES, "maturity": _MATURITIES, "shell": _SHELLS}


def _catches(reader: Reader, fleets: dict[str, int], layout: Layout) -> list[list[Cells]]:
    labelled = _is_labelled(reader, "catch data")
    if layout.since(Layout.EFFORT_OPTION) and (option := reader.cell("effort option")).whole(0, 1):
        raise option.unsupported("effort extrapolation as in TCSAM02")
    names = [
        f"catch frame {at + 1}"
        for at in range(reader.count("number of catch frames", 0, MAX_SERIES))
    ]
    if not labelled:
        counts = [reader.count(f"rows in {name}") for name in names]
        return [
            _rows(reader, name, count, CATCH) for name, count in zip(names, counts, strict=True)
        ]
    frames = []
    columns = _WITH_EFFORT_OPTION if layout.since(Layout.EFFORT_OPTION) else _LABELLED_CATCH
    for name in names:
        labels = _labels(
            reader, name, {"units": _UNITS, "type": _CATCH_TYPES, **_kind_of_crab(fleets)}
        )
        rows = _rows(reader, name, reader.count(f"rows in {name}"), columns)
        frames.append([labels | row for row in rows])
    return frames


def _indices(
    reader: Reader, fleets: dict[str, int], layout: Layout
) -> tuple[list[Cell], list[Cells]]:
    def rows(name: str, columns: tuple[str, ...]) -> list[Cells]:
        return _rows(reader, name, reader.count(f"rows in {name}"), columns)

    labelled, has_ids = _is_labelled(reader, "index data"), layout.since(Layout.INDEX_IDS)
    series = reader.count("number of index series", 0, MAX_SERIES)
    if not labelled:
        types = reader.cells("index types", series)
        indices = rows("index data", (*INDEX, "id") if has_ids else INDEX)
        if has_ids and (mark := reader.cell("end of the index data")) != INDEX_END_MARK:
            raise mark.fault(f"should be {INDEX_END_MARK}, not {mark:g}")
        return types, indices
    types, indices = [], []
    for number in range(1, series + 1):
        name = f"index frame {number}"
        heading = {"units": _UNITS, "type": _INDEX_TYPES}
        if layout is Layout.OLDER and not _UNITS.keys() & reader.peek(1):
            heading = dict(reversed(heading.items()))
        labels = _labels(reader, name, heading | _kind_of_crab(fleets))
        types.append(labels["type"])
        if has_ids:
            labels["id"] = Cell.at(number, labels["type"].place, name)
        indices += [labels | row for row in rows(name, _LABELLED_INDEX)]
    return types, indices


def _compositions(reader: Reader, fleets: dict[str, int], labelled: bool) -> list[list[Cells]]:
    names = [
        f"composition {at + 1}"
        for at in range(reader.count("number of size compositions", 0, MAX_SERIES))
    ]
    if not labelled:
        counts = [reader.count(f"rows in {name}", 1) for name in names]
        widths = [reader.count(f"size classes in {name}", 1, MAX_SIZE_CLASSES) for name in names]
        return [
            _rows(reader, name, count, (*COMPOSITION, *class_columns(width)))
            for name, count, width in zip(names, counts, widths, strict=True)
        ]
    frames = []
    for name in names:
        labels = _labels(reader, name, {"type": _CATCH_TYPES, **_kind_of_crab(fleets)})
        count = reader.count(f"rows in {name}", 1)
        width = reader.count(f"size classes in {name}", 1, MAX_SIZE_CLASSES)
        rows = _rows(reader, name, count, (*_LABELLED_COMPOSITION, *class_columns(width)))
        frames.append([labels | row for row in rows])
    return frames


def _environment(reader: Reader, layout: Layout) -> list[Cells]:
    labelled = layout is not Layout.OLDER and _is_labelled(reader, "environmental data")
    count = 0
    for name in (
        f"environmental series {at + 1}"
        for at in range(reader.count("number of environmental series"))
    ):
        if labelled:
            reader.cell(f"{name}, number")
        first = reader.cell(f"{name}, first year").whole(0, 9999)
        count += reader.cell(f"{name}, last year").whole(first, 9999) - first + 1
        if labelled:
            reader.word(f"{name}, name")
    rows = []
    for name in (f"environmental data row {at + 1}" for at in range(count)):
        rows.append(
            {column: reader.cell(f"{name}, {column}") for column in ("series", "year", "value")}
        )
        if labelled:
            reader.word(f"{name}, name")
    return rows
