"""Finds every place in some settings that takes a parameter, and what it means there."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any, TypeAlias, get_args

from lithodes import maths
from lithodes.kinds.meanings import Meaning
from lithodes.kinds.parameters import Estimable, Number, Varying
from lithodes.kinds.settings import Settings
from lithodes.maths import Value

Keys: TypeAlias = tuple[str | int, ...]
"""The steps to a setting. Lists count from one."""

_IS_ESTIMABLE = get_args(Estimable)[1]
_CAPITALS = {"sd": "SD", "cv": "CV", "f": "F", "m": "M", "mmb": "MMB"}


@dataclass(frozen=True)
class Slot:
    holder: Keys
    """The steps to the settings that hold it."""
    steps: Keys
    """From there, beginning with its field."""
    owners: tuple[Settings, ...]
    """The settings that hold it, with the innermost last."""
    given: Number | float
    meaning: Meaning

    @property
    def keys(self) -> Keys:
        return (*self.holder, *self.steps)

    @property
    def field(self) -> str:
        return str(self.steps[0])

    @property
    def path(self) -> str:
        steps = (f"[{key}]" if isinstance(key, int) else f".{key}" for key in self.keys)
        return "".join(steps).removeprefix(".")

    @property
    def position(self) -> int | None:
        """In its list, from zero."""
        return self.keys[-1] - 1 if isinstance(self.keys[-1], int) else None


def in_words(*keys: str | int) -> str:
    words = " ".join(map(str, keys)).replace("_", " ").split()
    return " ".join(_CAPITALS.get(word, word) for word in words)


def meanings_of(owner: Settings) -> dict[str, Meaning]:
    """A subclass need name only the parameters that it adds."""
    each = (vars(kind).get("parameter_meanings") for kind in reversed(type(owner).__mro__))
    return {name: one for own in each if own for name, one in own(owner).items()}


def meaning_by_name(name: str) -> Meaning:
    """For one that nothing describes. A `log_sd` may as well be the SD of a logarithm."""
    if name.startswith("logit_"):
        return Meaning(in_words(name.removeprefix("logit_")), scale="logit")
    if name.startswith("log_") and not name.startswith(("log_sd", "log_sigma")):
        return Meaning(in_words(name.removeprefix("log_")), scale="log")
    return Meaning(in_words(name))


def on_natural_scale(value: Value, meaning: Meaning) -> Value:
    if meaning.scale == "natural":
        return value
    return maths.exp(value) if meaning.scale == "log" else maths.logistic(value)


def slots_in(node: Settings, keys: Keys = (), outer: tuple[Settings, ...] = ()) -> Iterator[Slot]:
    """Plain numbers count where the stock gives them. Changes over time are left to the caller."""
    owners, meanings = (*outer, node), meanings_of(node)
    for field, child in vars(node).items():
        if isinstance(node, Varying) and field in Varying.model_fields:
            continue
        is_given = field in node.model_fields_set and field in _estimable_fields(type(node))
        for steps, one in _leaves(child, (field,)):
            if isinstance(one, Number) or (is_given and isinstance(one, float)):
                name = str(steps[-1]) if isinstance(steps[-1], str) else field
                meaning = meanings.get(field) or meaning_by_name(name)
                yield Slot(keys, steps, owners, one, meaning)
            elif isinstance(one, Settings):
                yield from slots_in(one, (*keys, *steps), owners)


def _leaves(node: Any, keys: Keys) -> Iterator[tuple[Keys, Any]]:
    if isinstance(node, dict | tuple):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node, start=1):
            yield from _leaves(child, (*keys, key))
    else:
        yield keys, node


@cache
def _estimable_fields(kind: type[Settings]) -> set[str]:
    def is_estimable(hint: Any) -> bool:
        return hint is _IS_ESTIMABLE or any(map(is_estimable, get_args(hint)))

    fields = kind.model_fields.items()
    return {name for name, one in fields if any(map(is_estimable, (one.annotation, *one.metadata)))}
