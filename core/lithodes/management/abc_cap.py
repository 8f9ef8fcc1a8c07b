"""Holds TACs under the ABC, which limits all dead catch where a TAC limits what is retained.

A figure may have a value for each projected path.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from lithodes.kinds.management import Management
from lithodes.kinds.model import Assessed
from lithodes.maths import Value

Names: TypeAlias = tuple[str, ...]
"""The way to a part, from the outermost. The whole stock's is empty."""

_TINY = np.finfo(float).tiny


@dataclass(frozen=True)
class Claim:
    """A strategy's TAC for one population, and what else must fit under its ABC."""

    tac: Value
    abc: Value | None
    other_dead: Value
    retained_share: Value
    """Of the dead catch of the TAC's fleets. It is zero where F_OFL is."""
    management: Management

    @property
    def room(self) -> Value:
        """The retained catch that, with its dead discards and all other catch, is the ABC."""
        retained = (self.abc - self.other_dead) * self.retained_share
        return np.maximum(retained - self.management.reserved_catch, 0.0)

    def killed_by(self, retained: Value) -> Value:
        is_open = self.retained_share > 0
        return retained / np.where(is_open, self.retained_share, 1.0) * is_open

    def dead(self, tac: Value) -> Value:
        return self.other_dead + self.killed_by(tac + self.management.reserved_catch)


def has_one_abc(assessed: Assessed) -> bool:
    return bool(assessed.parts) and assessed.stock.settings.management.cap_on == "sum"


def capped(
    assessed: Assessed, claims: Mapping[Names, Claim], names: Names = ()
) -> dict[Names, Value]:
    """The TAC of each population of the stock or part at `names`."""
    if has_one_abc(assessed):
        own = {key: one for key, one in claims.items() if key[: len(names)] == names}
        if all(one.abc is not None for one in own.values()):
            return _under_one_abc(own)
    if assessed.parts:
        each = (capped(part, claims, (*names, name)) for name, part in assessed.parts.items())
        return {key: tac for tacs in each for key, tac in tacs.items()}
    claim = claims[names]
    is_capped = claim.management.cap_at_abc and claim.abc is not None
    return {names: np.minimum(claim.tac, claim.room) if is_capped else claim.tac}


def _under_one_abc(claims: Mapping[Names, Claim]) -> dict[Names, Value]:
    """The TACs that may be cut all lose the same share, and are zero where F_OFL is."""
    cut = {key: one for key, one in claims.items() if one.management.cap_at_abc}
    spare = sum(one.abc - one.dead(0.0 if key in cut else one.tac) for key, one in claims.items())
    wanted = sum(one.killed_by(one.tac) for one in cut.values())
    kept = np.clip(spare, 0.0, wanted) / np.maximum(wanted, _TINY)
    return {
        key: one.tac * kept * (one.retained_share > 0) if key in cut else one.tac
        for key, one in claims.items()
    }


@dataclass(frozen=True)
class Outside:
    """The directed fleets that the TAC does not govern, such as subsistence."""

    fleets: tuple[str, ...]
    recent_dead: float
    """The mean of recent years, which is set aside for them in place of their share of F_OFL."""


def outside_tac(assessed: Assessed) -> Outside | None:
    """None if there are no such fleets, or if they are to have their share of F_OFL."""
    settings = assessed.stock.settings
    management, rules = settings.management, settings.advice_rules()
    governed = management.tac_fleets(rules.directed_fleets)
    fleets = tuple(one for one in rules.directed_fleets if one not in governed)
    if not fleets or management.outside_tac_catch == "at_f_ofl":
        return None
    recent = settings.recent_dead_catch(assessed, fleets, management.recent_years)
    return None if recent is None else Outside(fleets, recent)
