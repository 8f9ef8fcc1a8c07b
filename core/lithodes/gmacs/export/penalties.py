"""Our penalties as the emphases of GMACS's numbered ones."""

from typing import Any

from lithodes.gmacs.convert.changes import ON_DEVIATIONS
from lithodes.gmacs.export.context import Export
from lithodes.kinds import Penalty


class Penalties:
    """Each part of the export takes those that are about it. What is left is refused."""

    def __init__(self, work: Export) -> None:
        self._work = work
        self._left = [one for one in work.settings.penalties if one.weight]
        self.emphases: dict[int, float] = {}
        self._first_on: dict[int, str] = {}

    def take(self, name: str, on: str) -> list[Any]:
        found = [one for one in self._left if (one.name, one.on) == (name, on)]
        self._left = [one for one in self._left if one not in found]
        return found

    def weight(self, name: str, on: str) -> float:
        """Of a penalty about zero, with an sd of one."""
        found = self.take(name, on)
        for one in found:
            self._work.only(one, _label(one), "on", "weight", "sd")
        return float(sum(one.weight / getattr(one, "sd", 1.0) ** 2 for one in found))

    def emphasize(self, number: int, weight: float, on: str) -> None:
        first = self._first_on.setdefault(number, on)
        if self.emphases.setdefault(number, weight) != weight:
            reason = f"GMACS gives it the weight of that on {first}, {self.emphases[number]:g}"
            self._work.refuse(f"the penalty on {on}", f"{reason}, not {weight:g}")

    def on_deviations(self, path: str) -> float:
        """Their sd."""
        own, *others = self.take("normal", path) or [None]
        if others or (own and own.mean):
            self._work.refuse(f"the penalty on {path}", "GMACS has one, with a mean of zero")
        self.emphasize(ON_DEVIATIONS, own.weight if own else 0.0, path)
        return float(own.sd) if own else 1.0

    def refuse_the_rest(self) -> None:
        for one in self._left:
            self._work.refuse(_label(one), "GMACS has no such penalty")


def _label(penalty: Penalty) -> str:
    return f"the {penalty.name} penalty on {penalty.on}"
