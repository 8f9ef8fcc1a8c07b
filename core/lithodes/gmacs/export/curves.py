"""Selectivity and retention."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from lithodes.gmacs.control_file import CURVE_ROWS
from lithodes.gmacs.convert import changes as theirs
from lithodes.gmacs.convert import curves as codes
from lithodes.gmacs.export.changes import Process, varying
from lithodes.gmacs.export.context import Export
from lithodes.gmacs.export.lines import Line, Phase, idle, write_several
from lithodes.gmacs.export.penalties import Penalties
from lithodes.gmacs.export.text import Text
from lithodes.gmacs.versions import Layout
from lithodes.kinds.parameters import Number
from lithodes.kinds.settings import walk
from lithodes.stocks.length_based.lookups import given_curves
from lithodes.stocks.length_based.vocabulary import Role, Sex

_ROLES: tuple[Role, ...] = ("selectivity", "retention")
_SELECTIVITY = Process(theirs.SELECTIVITY, Phase.CURVES, runs_a_year_on=True)


@dataclass
class _Curve:
    type: int
    lines: list[Line] = field(default_factory=list)
    extra: int = 0
    one_at: int = 0
    has_maximum: bool = False
    given: dict[int, list[float]] = field(default_factory=dict)


def write_curves(work: Export, penalties: Penalties, text: Text) -> None:
    curves: dict[tuple[Role, Sex, str], _Curve] = {}
    by_sex = {}
    for role in _ROLES:
        for name in work.fleets:
            fleet = work.settings.fleets[name]
            curves[role, "male", name] = male = _of_fleet(work, penalties, name, role, "male")
            is_same = fleet.curve(role, "female") is fleet.curve(role, "male")
            by_sex[role, name] = len(work.sexes) == 2 and not is_same
            curves[role, "female", name] = (
                _of_fleet(work, penalties, name, role, "female")
                if by_sex[role, name]
                else replace(male, lines=[])
            )

    def controls(role: Role, sex: Sex, name: str) -> dict[str, float]:
        own, fleet = curves[role, sex, name], work.settings.fleets[name]
        # GMACS counts a retention curve's extra parameters from the selectivity row.
        extra, *others = {curves[one, sex, name].extra for one in _ROLES} - {0} or {0}
        if others:
            reason = "GMACS needs the same number of values in its selectivity and its retention"
            work.refuse(f"fleets.{name}", reason)
        return {
            "by sex": by_sex[role, name],
            "type": own.type,
            "within fleet": work.fleet(fleet.within) if fleet.within else 0,
            "extra parameters": extra,
            "one at largest": own.one_at == len(work.sizes),
            "one at class": own.one_at,
            "retains": fleet.lands(sex) and fleet.curve("retention", sex) is not None,
            "estimate maximum": own.has_maximum,
        }

    for role in _ROLES:
        text.heading(f"Controls of {role}")
        text.comment(f"A column for each fleet: {' '.join(work.fleet_words)}")
        for row, is_by_sex in CURVE_ROWS[role].items():
            for sex in work.sexes if is_by_sex else work.sexes[:1]:
                remark = f"{row}, {sex}s" if is_by_sex else row
                text.line([controls(role, sex, name)[row] for name in work.fleets], remark)
    text.heading("Parameters of selectivity and retention")
    order = [(role, sex, name) for role in _ROLES for sex in work.sexes for name in work.fleets]
    for key in order:
        write_several(work, text, "S_pars_est", curves[key].lines)
    for role, sex, name in order:
        if given := curves[role, sex, name].given:
            text.comment(f"The {role} of {name} for {sex}s, by year")
            text.matrix(given.values(), map(str, given))


def _flat(work: Export, is_one: bool) -> _Curve:
    """GMACS 2.20.29 swapped the two flat types."""
    return _Curve(codes.FLAT[is_one == work.layout.since(Layout.INDEX_IDS)])


def _of_fleet(work: Export, penalties: Penalties, name: str, role: Role, sex: Sex) -> _Curve:
    node = work.settings.fleets[name].curve(role, sex)
    if node is None:
        return _flat(work, False)
    if isinstance(node, str):
        return _Curve(-work.fleet(node))
    prefix = f"fleets.{name}.{'female_' if sex == 'female' else ''}"
    path, on = f"{prefix}{role}", f"{prefix}log_{role}"
    weight = penalties.weight("smoothness", on)
    curve = (None if weight else _known(work, node, path)) or _estimated(
        work, penalties, node, path
    )
    if curve.type in (*codes.BY_CLASS, *codes.SPLINES):
        if weight or any(one.slot.name for main in curve.lines for one in (main, *main.extras)):
            penalties.emphasize(codes.ON_STEPS, weight, on)
    elif weight:
        work.refuse(f"the penalty on {on}", "GMACS smooths only by_class and spline curves")
    return curve


def _known(work: Export, node: Any, path: str) -> _Curve | None:
    """A curve of plain numbers is given by class, unless GMACS has its formula."""
    if any(isinstance(part, Number) for _, part in walk(node)):
        return None
    tabled = {year: row for (name, year), row in given_curves(work.stock).items() if name == path}
    if not tabled and _formula(node) and _fits_formula(node, path):
        return None
    usual = np.asarray(node.at(work.sizes), dtype=float).ravel()
    if not tabled and set(usual) in ({0.0}, {1.0}):
        return _flat(work, bool(usual[0]))
    years = range(work.first_year, work.last_year + 2)
    given = {year: list(tabled.get(year, usual)) for year in years}
    if max(map(max, given.values())) > 1:
        return None
    return _Curve(codes.GIVEN, given=given)


def _formula(node: Any) -> int | None:
    return next((code for code, (name, *_) in codes.CURVES.items() if name == node.name), None)


def _fits_formula(node: Any, path: str) -> bool:
    is_retention = path.endswith("retention")
    return not node.drop and node.maximum == 1 and not (is_retention and node.one_at is not None)


def _estimated(work: Export, penalties: Penalties, node: Any, path: str) -> _Curve:
    # From 2.20.29, GMACS takes other parameters' deviations.
    process = replace(_SELECTIVITY, has_deviations=not work.layout.since(Layout.INDEX_IDS))

    def named(*keys: str) -> list[Line]:
        return [varying(work, penalties, getattr(node, k), f"{path}.{k}", process) for k in keys]

    def listed(key: str) -> list[Line]:
        values = enumerate(getattr(node, key, ()), start=1)
        return [varying(work, penalties, one, f"{path}.{key}[{at}]", process) for at, one in values]

    if (code := _formula(node)) is not None:
        smallest = listed("smallest")
        curve = _Curve(code, [*named(*codes.CURVES[code][1:]), *smallest], len(smallest))
    elif node.name == "by_class":
        values = listed("values")
        is_short = len(values) < len(work.sizes)
        curve = _Curve(codes.BY_CLASS[is_short], values, len(values) if is_short else 0)
    elif node.name == "spline":
        knots = [idle(work, knot, f"{path}.knots", "log") for knot in node.knots]
        curve = _Curve(codes.SPLINES[node.flat_ends], [*knots, *listed("values")], len(knots))
    else:
        reason = "does not work as documented" if node.name == "flat_topped" else "is not"
        work.refuse(path, f"an estimated {node.name} curve {reason} in GMACS")
        return _flat(work, True)
    if any(name == path for name, _ in given_curves(work.stock)):
        work.refuse(path, "GMACS takes the curves table only for plain numbers of at most 1")
    is_retention = path.endswith("retention")
    if node.maximum != 1:
        if not is_retention or len(curve.lines) != 2:
            work.refuse(f"{path}.maximum", "GMACS has this only for retention with two parameters")
        curve.lines, curve.has_maximum = [*curve.lines, *named("maximum")], True
    if node.drop or (is_retention and node.one_at is not None):
        work.refuse(f"{path}.{'drop' if node.drop else 'one_at'}", "GMACS has no such setting")
    curve.one_at = 0 if node.one_at is None else work.size_class(node.one_at)
    return curve
