"""What an earlier assessment of a stock gave."""

from dataclasses import dataclass


@dataclass(frozen=True)
class EarlierMmb:
    year: int
    value: float


@dataclass(frozen=True)
class Earlier:
    """Its amounts are in `biomass_unit`."""

    label: str
    """Its file, or its name on a server."""
    stock: str
    year: int
    """The season that it gave advice for."""
    biomass_unit: str
    unit_in_doubt: bool
    simulated: bool
    converged: bool
    ofl: float
    abc: float | None
    tac: float | None = None
    """By the harvest strategy."""
    msst: float | None = None
    last_mmb: float | None = None
    """At mating in the season before `year`."""
    mmb: tuple[EarlierMmb, ...] = ()
