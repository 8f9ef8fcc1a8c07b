"""Mends `same_as` and the penalties of a peel, which may name what has moved or gone."""

from collections.abc import Mapping, Sequence
from typing import Any

from lithodes.diagnostics.peeling_years import YearCut
from lithodes.diagnostics.rewriting import numbers_of, rewritten
from lithodes.kinds import Penalty
from lithodes.parameters import Number, Parameter
from lithodes.settings import walk
from lithodes.spec.length_based import LengthBasedSettings


def relinked(
    base: LengthBasedSettings, settings: LengthBasedSettings, cut: YearCut, dropped: Sequence[str]
) -> tuple[LengthBasedSettings, dict[str, str], list[str]]:
    """The settings, each surviving parameter's new name, and the blocks that have gone."""
    before = numbers_of(base)
    while True:
        now = {id(number): name for name, number in numbers_of(settings).items()}
        renamed = {
            name: now[id(copy)]
            for name, number in before.items()
            if id(copy := cut.copies.get(id(number))) in now
        }
        links = {one.same_as for _, one in walk(settings) if isinstance(one, Number)}
        lost = sorted(name for name in links if name in before and name not in renamed)
        if not lost:
            break
        # A parameter that others share outlives its series or block, as a free-standing one.
        shared = cut.copies[id(before[lost[0]])] = _standing_alone(before[lost[0]], cut)
        settings = settings.model_copy(
            update={"parameters": {**settings.parameters, lost[0]: shared}}
        )
    gone = [name for name in before if name not in renamed]
    penalties = tuple(
        one
        for one in settings.penalties
        if one.on in renamed or _has_target(one, settings, [*dropped, *gone])
    )
    settings = rewritten(
        settings.model_copy(update={"penalties": penalties}), lambda _, one: _renamed(one, renamed)
    )
    within = tuple(f"{path}." for path in dropped)
    return settings, renamed, [name for name in gone if not name.startswith(within)]


def _standing_alone(number: Number, cut: YearCut) -> Parameter:
    if isinstance(number, Parameter):
        return cut.settings(number, "parameters")
    given = {name: getattr(number, name) for name in number.model_fields_set - {"years"}}
    return Parameter.model_validate(given)


def _has_target(penalty: Penalty, settings: LengthBasedSettings, gone: Sequence[str]) -> bool:
    if penalty.on in gone or penalty.on.startswith(tuple(f"{path}." for path in gone)):
        return False
    for name, fleet in settings.fleets.items():
        of_fishing = (f"fleets.{name}.f_deviations", f"fleets.{name}.log_average_f")
        if penalty.on in of_fishing and f"fleets.{name}.fishing" in gone:
            return False
        if penalty.on == f"fleets.{name}.legal_discards.deviations" and not fleet.legal_discards:
            return False
    return True


def _renamed(node: Any, names: Mapping[str, str]) -> Any:
    key = "same_as" if isinstance(node, Number) else "on" if isinstance(node, Penalty) else None
    if key and (name := getattr(node, key)) in names:
        return node.model_copy(update={key: names[name]})
    return node
