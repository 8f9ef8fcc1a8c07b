"""The first half of the control file: recruitment, weights, growth and natural mortality."""

from dataclasses import dataclass

from lithodes.gmacs.data_file import class_columns
from lithodes.gmacs.dimensions import Dimensions
from lithodes.gmacs.parameter_lines import CORE_LINE, Line, LineReader, Period
from lithodes.gmacs.tokens import Cell, Cells, Reader
from lithodes.gmacs.versions import Layout

_GENERAL = (
    *("first recruitment year", "last recruitment year", "terminal molt", "recruitment phase"),
    *("sex ratio phase", "initial sex ratio", "initial conditions", "reference size class"),
    *("male share of spawning biomass", "stock-recruit curve", "sex ratio for reference points"),
    *("years to equilibrium", "deviation phase", "bias correction starts"),
    *("bias correction is full", "bias correction falls", "bias correction ends"),
)
_CUT_OFF_GROWTH = (9, 10, 11, 12)
_TWO_AREAS = (
    "two areas entered as two sexes ({}). They share their recruitment deviations and one F, so "
    "they are not exactly a stock of two parts. To assess them as sub-stocks, give each area a "
    "one-sex GMACS folder with a lambda of 1: the males' rows and lines for the first, and the "
    "females' for the second, with sex 1 in its rows and the females' offsets (recruit sizes and "
    'F) made values of their own. Then list the folders as the parts of a stock of type "combined"'
)
MORTALITY = (
    *("relative", "type", "knots", "size breaks", "mirror", "block group", "block function"),
    *("environmental link", "environmental variable", "random walk", "random walk block group"),
    *("random walk sigma", "mirror random walk"),
)


@dataclass(frozen=True)
class Process:
    """Growth, molting or maturing for one sex."""

    controls: Cells
    lines: list[Line]
    given: list[list[list[Cell]]]
    """For each period, a matrix or a single row, if the values are given in place of a curve."""
    periods: dict[int, int]
    """For each year, the position of its given values."""


@dataclass(frozen=True)
class Mortality:
    controls: Cells
    first_classes: list[Cell]
    base: Line | None
    by_size: list[Line]
    spline: list[Line]
    """The knots, and then their values."""


@dataclass(frozen=True)
class BiologyControls:
    general: Cells
    core: dict[str, Line]
    initial: list[Line]
    weight_type: int
    weights: list[list[Cell]]
    mature: list[list[Cell]]
    legal: list[list[Cell]]
    recruit_classes: list[Cell]
    functional_maturity: bool
    processes: dict[str, list[Process]]
    """Growth, molt and maturing, each by sex."""
    mortality: list[Mortality]


def general_names(layout: Layout) -> list[str]:
    names = list(_GENERAL)
    if layout.since(Layout.INDEX_IDS):
        names.append("recruit size option")
    if layout.since(Layout.DIMENSIONS_FIRST):
        names.append(names.pop(names.index("terminal molt")))
    if layout.since(Layout.GROWTH_SWITCH):
        names.append("copy growth")
    return names


def _general(reader: Reader, size: Dimensions, layout: Layout) -> Cells:
    general = {name: reader.cell(name) for name in general_names(layout)}
    if size.sexes == 2 and (share := general["male share of spawning biomass"]) < 0:
        raise share.unsupported(_TWO_AREAS.format("a negative lambda"))
    if "recruit size option" in general:
        general["recruit size option"].whole(0, 1)
    if "copy growth" in general and general["copy growth"].whole(0, 1) and size.sexes == 2:
        raise general["copy growth"].unsupported(_TWO_AREAS.format("growth copied to the females"))
    return general


def _core(
    lines: LineReader, size: Dimensions, general: Cells, layout: Layout
) -> tuple[dict[str, Line], list[Line]]:
    sizes = [f"recruit {part} of {sex}" for sex in size.sex_names for part in ("size", "scale")]
    names = ["log R0", "log initial R", "log mean R", *sizes, "log sigma R", "steepness", "rho"]
    cells = size.classes * size.shells * int(size.sexes * size.maturities)
    count = general["initial conditions"].means(
        {0: 0, 1: size.fleets, 2: cells, 3: cells - 1, 5: 0}
    )
    every = [*names, *(f"initial condition {at + 1}" for at in range(count))]
    if layout.since(Layout.TREATMENTS):
        found = lines.several("theta", every)
    else:
        found = [lines.line("theta", name, CORE_LINE) for name in every]
    return dict(zip(names, found, strict=False)), found[len(names) :]


def read_biology(
    lines: LineReader, size: Dimensions, layout: Layout, last_year: int
) -> BiologyControls:
    reader = lines.reader
    general = _general(reader, size, layout)
    core, initial = _core(lines, size, general, layout)
    weight_type = reader.cell("weight-at-size type").whole(1, 3)
    years = range(size.first_year, last_year + 2)
    weights = _weights(reader, size, weight_type, years)
    mature = [_by_class(reader, f"share mature of {sex}", size.classes) for sex in size.sex_names]
    legal = [_by_class(reader, f"share legal of {sex}", size.classes) for sex in size.sex_names]
    recruit_classes = reader.each("size classes with recruits", size.sex_names)
    functional = bool(reader.cell("functional maturity").whole(0, 1))
    processes = _processes(lines, size, years)
    return BiologyControls(
        *(general, core, initial, weight_type, weights, mature, legal, recruit_classes),
        *(functional, processes, _mortality(lines, size)),
    )


def _by_class(reader: Reader, what: str, classes: int) -> list[Cell]:
    return list(reader.row(what, class_columns(classes)).values())


def _weights(reader: Reader, size: Dimensions, weight_type: int, years: range) -> list[list[Cell]]:
    stages = int(size.sexes * size.maturities)
    if weight_type == 1:
        return [reader.each("weight-at-size curve", ["factor", "exponent"]) for _ in range(stages)]
    each = len(years) if weight_type == 3 else 1
    rows = [_by_class(reader, f"weights row {at + 1}", size.classes) for at in range(stages * each)]
    # Those of GMACS's projection have no bearing on the OFL.
    return [row for at, row in enumerate(rows) if at % each <= len(size.years)]


def _parameter_count(process: str, controls: Cells, classes: int) -> int:
    if process != "growth":
        return controls["type"].means({0: 0, 1: 0, 2: 2, 3: classes})
    if controls["type"] in _CUT_OFF_GROWTH:
        raise controls["type"].unsupported("growth types 9 to 12, which are cut off as in TCSAM02")
    von_bertalanffy = {5: 3, 6: 3, 7: 4}
    by_increment = {1: 3, 2: classes + 1, 3: classes + 1, 4: 3, 5: 5}
    increments = by_increment.get(controls["increment type"].whole(), 0)
    return von_bertalanffy.get(controls["type"].whole(1, 8), increments)


def process_columns(has_maturity: bool) -> dict[str, tuple[str, ...]]:
    columns = {"growth": ("type", "increment type", "block group"), "molt": ("type", "block group")}
    return columns | ({"maturing": columns["molt"]} if has_maturity else {})


def _processes(lines: LineReader, size: Dimensions, years: range) -> dict[str, list[Process]]:
    reader = lines.reader
    columns = process_columns(size.maturities == 2)
    sexes = dict(zip(size.sex_names, size.classes_by_sex, strict=True))
    keys = [(process, sex) for process in columns for sex in sexes]
    controls = {(name, sex): reader.row(f"{name} of {sex}", columns[name]) for name, sex in keys}
    curves = {
        (name, sex): lines.curve(
            "G_pars_est", f"{name} of {sex}", _parameter_count(name, own, size.classes)
        )
        for (name, sex), own in controls.items()
    }
    processes: dict[str, list[Process]] = {name: [] for name in columns}
    for (name, sex), own in controls.items():
        is_given = own["type"] in ((1, 2) if name == "growth" else (0,))
        rows = sexes[sex] if name == "growth" else 1
        periods = _periods(lines.blocks(own["block group"]), years) if is_given else {}
        given = [
            [
                _by_class(reader, f"given {name} of {sex}, row {at + 1}", sexes[sex])
                for at in range(rows)
            ]
            for _ in set(periods.values())
        ]
        processes[name].append(Process(own, curves[name, sex], given, periods))
    return processes


def _periods(blocks: list[Period], years: range) -> dict[int, int]:
    """The blocks, and the years outside them all, numbered in the order in which they occur."""
    numbers: dict[Period | None, int] = {}
    return {
        year: numbers.setdefault(
            next((one for one in blocks[::-1] if one[0] <= year <= one[1]), None), len(numbers)
        )
        for year in years
    }


def _mortality(lines: LineReader, size: Dimensions) -> list[Mortality]:
    reader = lines.reader
    names = [f"natural mortality {at + 1}" for at in range(int(size.sexes * size.maturities))]
    controls = [reader.row(f"controls of {name}", MORTALITY) for name in names]
    breaks = [
        reader.cells(f"size breaks of {name}", own["size breaks"].whole(0, size.classes - 1))
        for name, own in zip(names, controls, strict=True)
    ]
    mortality: list[Mortality] = []
    for name, own, first_classes in zip(names, controls, breaks, strict=True):
        if own["mirror"].whole(0, len(mortality)):
            mortality.append(Mortality(own, first_classes, None, [], []))
            continue
        base = lines.line("M_pars_est", name)
        by_size = [lines.line("M_pars_est", f"{name} from class {at:g}") for at in first_classes]
        spline = [
            lines.line("M_pars_est", f"{name} spline parameter {at + 1}")
            for at in range(2 * own["knots"].whole(0) * own["type"].whole(0, 1))
        ]
        mortality.append(
            Mortality(own, first_classes, lines.vary(base, name, own), by_size, spline)
        )
    return mortality
