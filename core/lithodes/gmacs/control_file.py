"""The control file, and its second half: gear, catchability, fishing and weighting."""

import re
from collections import Counter
from dataclasses import dataclass

from lithodes.gmacs.control_biology import BiologyControls, read_biology
from lithodes.gmacs.data_file import DataFile, class_columns
from lithodes.gmacs.dimensions import season_shares
from lithodes.gmacs.parameter_lines import Line, LineReader
from lithodes.gmacs.tokens import END_MARK, Cell, Cells, Reader
from lithodes.gmacs.versions import Layout
from lithodes.kinds.parameters import MAX_CHANGES

SCALAR_VARIATION = (
    *("mirror", "block group", "environmental link", "environmental variable", "random walk"),
    *("random walk block group", "random walk sigma"),
)
CATCHABILITY = ("analytic", "lambda", "emphasis", *SCALAR_VARIATION)
FISHING = (
    *("initial F", "initial female F", "early penalty sd", "final penalty sd", "phase"),
    *("female phase", "lower log F", "upper log F", "lower deviation", "upper deviation"),
    *("lower female offset", "upper female offset"),
)
COMPOSITION_CONTROLS = (
    *("likelihood", "tail compression", "tail share", "aggregator", "prediction", "lambda"),
    *("emphasis", "survey for catchability"),
)
_SINCE_2_20_15 = ("tail share", "survey for catchability")
F_PENALTIES = ("mean of males", "mean of females", "males", "females")
PENALTIES = 13
TREATMENT = ("series", "degree", "first year", "last year")
_PARAMETER_COLUMNS = 7

# Each role's rows in order, and whether there is one for each sex.
CURVE_ROWS = {
    "selectivity": {
        **{"by sex": False, "type": True, "within fleet": False, "extra parameters": True},
        **{"one at largest": True, "one at class": True},
    },
    "retention": {
        **{"by sex": False, "type": True, "retains": True, "extra parameters": True},
        **{"estimate maximum": True},
    },
}
_GIVEN_SELECTIVITY, _SCALED_PLATEAU = 11, 15


@dataclass(frozen=True)
class Curve:
    """The selectivity or retention of one fleet for one sex."""

    controls: Cells
    lines: list[Line]
    given: dict[int, list[Cell]]
    """By year, if the values are given in place of a curve."""


@dataclass(frozen=True)
class Scalar:
    """The catchability or extra CV of one index. A mirrored one has no line."""

    controls: Cells
    line: Line | None


@dataclass(frozen=True)
class ControlFile:
    biology: BiologyControls
    curves: dict[str, list[list[Curve]]]
    """Selectivity and retention, each by sex and fleet."""
    catchability: list[Scalar]
    extra_cv: list[Scalar]
    fishing: list[Cells]
    compositions: list[Cells]
    layout: Layout
    sample_sizes: list[Line]
    tag_weight: Cell
    catch_weights: list[Cell]
    f_penalties: list[Cells]
    penalties: dict[int, Cell]
    """By GMACS's numbers for them, from one."""
    counts: Counter[str]
    """Of parameters, by their vector in `gmacs.par`."""
    season_shares: list[list[Cell]]
    """Of natural mortality, from GMACS 3 on."""


def read_control_file(
    reader: Reader, data: DataFile, layout: Layout, last_year: int
) -> ControlFile:
    """`last_year` ends open blocks and yearly weights. From 2.20.39 it is the projection's."""
    fleets = data.fleet_names
    with reader.tracing_faults():
        groups = _block_groups(reader, last_year)
        treatments = _treatments(reader) if layout.since(Layout.TREATMENTS) else None
        lines = LineReader(reader, groups, treatments, layout)
        biology = read_biology(lines, data.dimensions, layout, last_year)
        has_shares = layout.since(Layout.DIMENSIONS_FIRST)
        shares = season_shares(reader, data.dimensions) if has_shares else []
        curves = _curves(lines, data)
        indices = len(data.index_types)
        catchability = _scalars(lines, "survey_q", "catchability", indices, CATCHABILITY)
        extra_cv = _scalars(lines, "log_add_cv", "extra CV", indices, SCALAR_VARIATION)
        fishing = [reader.row(f"F controls of {fleet}", FISHING) for fleet in fleets]
        if layout is Layout.TAIL_SHARES and _is_oldest_layout(reader, data):
            layout = Layout.NO_TAIL_SHARES
        has_tail_shares = layout.since(Layout.TAIL_SHARES)
        compositions = _compositions(reader, len(data.compositions), has_tail_shares)
        joined = max(
            (one["aggregator"].whole(1, len(compositions)) for one in compositions), default=0
        )
        sample_sizes = [
            lines.line("log_vn", f"sample size parameter {at + 1}") for at in range(joined)
        ]
        tag_weight = reader.cell("emphasis on tags")
        catch_weights = reader.cells("emphasis on catch", len(data.catches))
        f_penalties = [reader.row(f"F penalties of {fleet}", F_PENALTIES) for fleet in fleets]
        penalties = dict(enumerate(reader.cells("emphasis on penalties", PENALTIES), start=1))
        reader.end()
    return ControlFile(
        *(biology, curves, catchability, extra_cv, fishing, compositions, layout),
        *(sample_sizes, tag_weight, catch_weights, f_penalties, penalties, lines.counts, shares),
    )


def _block_groups(reader: Reader, last_year: int) -> list[list[tuple[int, int]]]:
    def block(name: str) -> tuple[int, int]:
        first = reader.cell(f"{name}, first year").whole(0, 9999)
        last = reader.cell(f"{name}, last year")
        return first, last.whole(first, 9999) if last else last_year

    groups = range(1, reader.count("number of block groups") + 1)
    counts = {group: reader.count(f"blocks in group {group}", 0, MAX_CHANGES) for group in groups}
    return [
        [block(f"group {group}, block {at + 1}") for at in range(counts[group])] for group in groups
    ]


def _treatments(reader: Reader) -> list[list[Cells]]:
    numbers = range(1, reader.count("number of environmental treatments") + 1)
    counts = {number: reader.count(f"series in treatment {number}") for number in numbers}
    return [
        [reader.row(f"treatment {number}, series {at + 1}", TREATMENT) for at in range(count)]
        for number, count in counts.items()
    ]


def _parameter_count(curve_type: Cell, extra: int, classes: int) -> int:
    if curve_type < 0:
        return 0
    if curve_type == _SCALED_PLATEAU:
        raise curve_type.unsupported("type 15, the five-parameter double normal of TCSAM02")
    counts = (classes, extra, 2, 2, 3, 0, 0, 4, 2 + extra, 2 * extra, 1, 0, 2 * extra, 5, 2)
    return curve_type.means(dict(enumerate(counts)))


def _curves(lines: LineReader, data: DataFile) -> dict[str, list[list[Curve]]]:
    reader, size, fleets = lines.reader, data.dimensions, data.fleet_names
    sexes = size.sex_names
    controls: dict[tuple[str, str, int], Cells] = {}
    for role, rows in CURVE_ROWS.items():
        for row, is_by_sex in rows.items():
            for owners in [[sex] for sex in sexes] if is_by_sex else [sexes]:
                prefix = "" if sexes[0] in owners else "female "
                for fleet, cell in enumerate(reader.each(f"{prefix}{role} {row}", fleets)):
                    for sex in owners:
                        controls.setdefault((role, sex, fleet), {})[row] = cell
    curves: dict[str, list[list[Curve]]] = {role: [[] for _ in sexes] for role in CURVE_ROWS}
    order = [(role, sex, fleet) for role in curves for sex in sexes for fleet in range(len(fleets))]
    for role, sex, fleet in order:
        own = controls[role, sex, fleet]
        # GMACS counts a retention curve's extra parameters from the selectivity row.
        extra = controls["selectivity", sex, fleet]["extra parameters"].whole(0, size.classes)
        count = _parameter_count(own["type"], extra, size.classes)
        count += own["estimate maximum"].whole(0, 1) if role == "retention" else 0
        has_own = own["by sex"].whole(0, len(sexes) - 1) or sex == sexes[0]
        what = f"{'female ' if sex != sexes[0] else ''}{role} of {fleets[fleet]}"
        found = lines.curve("S_pars_est", what, count if has_own else 0)
        curves[role][sexes.index(sex)].append(Curve(own, found, {}))
    for role, sex, fleet in order:
        if controls[role, sex, fleet]["type"] == _GIVEN_SELECTIVITY:
            for year in range(size.first_year, size.last_year + 2):
                what = f"given {role} of {fleets[fleet]} in {year}"
                given = reader.row(what, class_columns(size.classes))
                curves[role][sexes.index(sex)][fleet].given[year] = list(given.values())
    return curves


def _scalars(
    lines: LineReader, vector: str, what: str, count: int, columns: tuple[str, ...]
) -> list[Scalar]:
    names = [f"{what} of index {at + 1}" for at in range(count)]
    controls = [lines.reader.row(f"controls of {name}", columns) for name in names]
    return [
        Scalar(
            own,
            None if own["mirror"].whole(0, at) else lines.vary(lines.line(vector, name), name, own),
        )
        for at, (name, own) in enumerate(zip(names, controls, strict=True))
    ]


def _is_oldest_layout(reader: Reader, data: DataFile) -> bool:
    """2.20.14 has two rows fewer of composition controls, which shows in how much file is left.

    Its third row is then the aggregator codes, where later versions have shares below one.
    """
    count = len(data.compositions)
    ahead = reader.peek(3 * count)[2 * count :]
    if (
        not count
        or len(ahead) < count
        or not all(re.fullmatch("[1-9][0-9]?", word) for word in ahead)
    ):
        return False
    ending = 1 + len(data.catches) + len(F_PENALTIES) * len(data.fleet_names) + PENALTIES
    rows = len(COMPOSITION_CONTROLS) - len(_SINCE_2_20_15)
    expected = rows * count + _PARAMETER_COLUMNS * max(map(int, ahead)) + ending
    return reader.peek(expected + 1)[expected:] == [str(END_MARK)]


def _compositions(reader: Reader, count: int, has_tail_shares: bool) -> list[Cells]:
    names = [f"composition {at + 1}" for at in range(count)]
    rows = [row for row in COMPOSITION_CONTROLS if has_tail_shares or row not in _SINCE_2_20_15]
    by_row = {row: reader.row(row, names) for row in rows}
    return [{row: by_row[row][name] for row in rows} for name in names]
