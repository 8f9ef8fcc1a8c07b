"""Mends a peel's shared parameters and penalties, which may name what has moved or gone."""

from collections.abc import Mapping, Sequence
from typing import Any

from lithodes.kinds import Penalty
from lithodes.kinds.parameters import Number, Parameter, Varying
from lithodes.kinds.settings import walk
from lithodes.stocks.length_based.settings import LengthBasedSettings
from lithodes.stocks.peels.years import YearCut
from lithodes.stocks.settings_tree import LINKS, numbers_of, rewritten

_OF_FISHING = ("f_deviations", "log_average_f", "female_f_deviations", "female_log_average_f")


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
        links = {getattr(one, key) for one in numbers_of(settings).values() for key in LINKS}
        lost = sorted(name for name in links if name in before and name not in renamed)
        if not lost:
            break
        # A parameter that others share outlives its series or block, as a free-standing one.
        shared = cut.copies[id(before[lost[0]])] = _standing_alone(before[lost[0]], cut)
        settings = settings.model_copy(
            update={"parameters": {**settings.parameters, lost[0]: shared}}
        )
    gone = [name for name in before if name not in renamed]
    moved = renamed | {f"{old}.deviations": f"{new}.deviations" for old, new in renamed.items()}
    now_varying = _yearly_deviations(settings)
    ended = [name for name in _yearly_deviations(base) if moved.get(name, name) not in now_varying]
    penalties = tuple(
        one
        for one in settings.penalties
        if one.on in renamed
        or moved.get(one.on) in now_varying
        or _has_target(one, settings, [*dropped, *gone, *ended])
    )
    settings = rewritten(
        settings.model_copy(update={"penalties": penalties}),
        lambda _, one: with_links_renamed(one, moved),
    )
    within = tuple(f"{path}." for path in dropped)
    return settings, renamed, [name for name in (*gone, *ended) if not name.startswith(within)]


def _yearly_deviations(settings: LengthBasedSettings) -> list[str]:
    """By the names that penalties give them."""
    varying = ((path, one) for path, one in walk(settings) if isinstance(one, Varying))
    return [f"{path}.deviations" for path, one in varying if one.deviations]


def _standing_alone(number: Number, cut: YearCut) -> Parameter:
    if isinstance(number, Parameter):
        return cut.settings(number, "parameters")
    own = number.model_fields_set & Number.model_fields.keys()
    return Parameter.model_validate({name: getattr(number, name) for name in own})


def _has_target(penalty: Penalty, settings: LengthBasedSettings, gone: Sequence[str]) -> bool:
    if penalty.on in gone or penalty.on.startswith(tuple(f"{path}." for path in gone)):
        return False
    for name, fleet in settings.fleets.items():
        quantity, fishing = penalty.on.removeprefix(f"fleets.{name}."), f"fleets.{name}.fishing"
        if quantity in _OF_FISHING and fishing in gone:
            return False
        if quantity == "female_f_deviations" and f"{fishing}.female_deviations" in gone:
            return False
        if quantity == "legal_discards.deviations" and not fleet.legal_discards:
            return False
    return True


def with_links_renamed(node: Any, names: Mapping[str, str]) -> Any:
    keys = LINKS if isinstance(node, Number) else ("on",) if isinstance(node, Penalty) else ()
    changes = {key: names[name] for key in keys if (name := getattr(node, key)) in names}
    return node.model_copy(update=changes) if changes else node
