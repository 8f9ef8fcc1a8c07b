"""Growth, molting and maturing."""

from dataclasses import dataclass, field
from itertools import groupby
from typing import Any

import numpy as np

from lithodes.gmacs.control_biology import process_columns
from lithodes.gmacs.convert import changes as theirs
from lithodes.gmacs.convert import growth as codes
from lithodes.gmacs.export.changes import Process, varying
from lithodes.gmacs.export.context import Export, code_of
from lithodes.gmacs.export.lines import Line, Phase, idle, write_several
from lithodes.gmacs.export.penalties import Penalties
from lithodes.gmacs.export.text import Text
from lithodes.gmacs.versions import Layout
from lithodes.stocks.length_based.lookups import given_curves
from lithodes.stocks.length_based.vocabulary import Sex

_GROWTH = Process(theirs.GROWTH, Phase.CURVES, has_links=False)
_MOLT = Process(theirs.GROWTH, Phase.CURVES)
_GIVEN_MATRIX, _BY_CLASS = 1, 2


@dataclass
class _Curve:
    type: int
    lines: list[Line] = field(default_factory=list)
    increment_type: int = 0
    block_group: int = 0
    given: list[list[float]] = field(default_factory=list)
    remarks: list[str] = field(default_factory=list)


def write_growth(work: Export, penalties: Penalties, text: Text) -> None:
    processes = process_columns(work.has_maturity)
    curves = {}
    text.heading("Growth, molting and maturing")
    for process in processes:
        make = _growth if process == "growth" else _chance
        for sex, biology in work.settings.sexes.items():
            path = f"{sex}.{process}"
            curves[path] = make(work, penalties, getattr(biology, process), sex, path)
    for sex in work.sexes:
        _without_given_molting(work, curves[f"{sex}.growth"], curves[f"{sex}.molt"], sex)
    for process, columns in processes.items():
        paths = [f"{sex}.{process}" for sex in work.sexes]
        rows = [
            {"type": one.type, "increment type": one.increment_type, "block group": one.block_group}
            for one in map(curves.__getitem__, paths)
        ]
        text.table(columns, rows, paths)
    for own in curves.values():
        write_several(work, text, "G_pars_est", own.lines)
    given = {path for path, _ in given_curves(work.stock)}
    for path, own in curves.items():
        if path in given and not own.block_group:
            work.refuse(path, "GMACS cannot take this from the curves table")
        if own.given:
            text.comment(f"The values of {path}")
            text.matrix(own.given, own.remarks)


def _without_given_molting(work: Export, growth: _Curve, molt: _Curve, sex: Sex) -> None:
    """GMACS hangs on given chances of molting. A given matrix can hold them instead."""
    if molt.type != codes.GIVEN:
        return
    if len(work.groups) > len(work.sexes) or len(molt.given) > 1 or not growth.given:
        work.refuse(f"{sex}.molt", "GMACS never finishes reading chances that are given by class")
        return
    chances = np.array(molt.given[0])
    growth.given = (np.array(growth.given) * chances + np.diag(1 - chances)).tolist()
    molt.type, molt.given = codes.ALWAYS, []
    work.note(f"The growth matrix includes {sex}.molt, since GMACS cannot read that by class.")


def _growth(work: Export, penalties: Penalties, node: Any, sex: Sex, path: str) -> _Curve:
    process = _MOLT if work.layout.since(Layout.ECONOMIC_YIELD) else _GROWTH

    def lines(owner: Any, names: tuple[str, ...], within: str = path) -> list[Line]:
        return [
            varying(work, penalties, getattr(owner, name), f"{within}.{name}", process)
            for name in names
        ]

    if node.name == "table":
        columns = [list(column) for column in zip(*node.rows, strict=True)]
        remarks = [f"into class {at + 1}, from each class" for at in range(len(columns))]
        return _Curve(_GIVEN_MATRIX, given=columns, remarks=remarks)
    if (kind := code_of(node.name, codes.DISTRIBUTIONS)) is None:
        reason = "integrates it more coarsely" if node.name == "von_bertalanffy" else "has none"
        work.refuse(path, f"it is {node.name} growth, and GMACS {reason}")
        return _Curve(_GIVEN_MATRIX)
    if getattr(node, "tails", "kept") != "kept":
        work.refuse(f"{path}.tails", "GMACS has no such setting")
    if node.by_class:
        form, path_of = _BY_CLASS, f"{path}.by_class[{{}}]".format
        means = [
            varying(work, penalties, one, path_of(at), process)
            for at, one in enumerate(node.by_class, start=1)
        ]
        means += [idle(work, 1.0, "beyond the last class") for _ in work.sizes.lower[len(means) :]]
    else:
        settings = {at: getattr(node, key or "intercept") for at, (key, _) in codes.MEANS.items()}
        form = next(at for at, own in settings.items() if own is not None)
        key, names = codes.MEANS[form]
        means = lines(getattr(node, key), names, f"{path}.{key}") if key else lines(node, names)
    if getattr(node, spread := codes.spread_of(kind, form)) is None:
        work.refuse(path, f"with this mean increment, GMACS has {spread}")
        return _Curve(_GIVEN_MATRIX)
    return _Curve(kind, [*means, *lines(node, (spread,))], form)


def _chance(work: Export, penalties: Penalties, node: Any, sex: Sex, path: str) -> _Curve:
    def own_line(value: Any, name: str) -> Line:
        return varying(work, penalties, value, f"{path}.{name}", _MOLT)

    is_molt = path.endswith("molt")
    if node is None:
        work.refuse(path, "in GMACS, both sexes have immature crab or neither has")
    elif node.name == "always":
        return _Curve(codes.ALWAYS) if is_molt else _given(work, [1.0] * len(work.sizes), sex, path)
    elif node.name == "declining_logistic" and is_molt:
        return _Curve(codes.LOGISTIC, [own_line(node.size_50, "size_50"), own_line(node.cv, "cv")])
    elif node.name == "declining_logistic" and work.shared(node.cv) is work.shared(node.size_50):
        return _Curve(
            codes.LOGISTIC, [own_line(node.size_50, "size_50"), idle(work, 1, "not used")]
        )
    elif node.name == "by_class":
        values = [work.fixed_value(one) for one in node.values]
        if None not in values:
            return _given(work, values, sex, path)
        if len({id(work.shared(one)) for one in node.values}) == 1:
            others = [idle(work, 0.5, "not used") for _ in values[1:]]
            return _Curve(codes.FREE, [own_line(node.values[0], "values[1]"), *others])
        work.refuse(path, "GMACS estimates only one value for all the classes")
    else:
        work.refuse(path, f"GMACS has no {node.name} curve for this")
    return _Curve(codes.ALWAYS)


def _given(work: Export, usual: list[Any], sex: Sex, path: str) -> _Curve:
    """A row for each run of years with the same values."""
    given, classes = given_curves(work.stock), len(work.settings.sizes_of(sex))

    def in_year(year: int) -> list[float]:
        return list(given.get((path, year), usual)[:classes])

    runs = [(values, list(years)) for values, years in groupby(work.settings.years, in_year)]
    periods = [(years[0], years[-1]) for _, years in runs]
    remarks = [f"{first} to {last}" for first, last in periods]
    has_table = any(name == path for name, _ in given)
    blocks = [*periods[:-1], (periods[-1][0], work.yearly_until)] if has_table else []
    rows = [values for values, _ in runs]
    return _Curve(codes.GIVEN, block_group=work.block_group(blocks), given=rows, remarks=remarks)
