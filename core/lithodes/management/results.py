"""What `tac` returns."""

from dataclasses import dataclass

from lithodes.results import Result, Step


@dataclass(frozen=True)
class Share:
    holder: str
    catch: float


@dataclass(frozen=True)
class Tac(Result):
    """Catches are in `unit`, the stock's unit of biomass."""

    stock: str
    simulated: bool
    converged: bool
    year: int
    strategy: str
    tac: float
    unit: str
    tac_lb: float | None
    """None where the stock's unit cannot be trusted."""
    uncapped_tac: float
    """The strategy's own figure, before the cap at the ABC."""
    ofl: float
    abc: float | None
    allocation: tuple[Share, ...]
    steps: tuple[Step, ...]
    warnings: tuple[str, ...] = ()
    notes: tuple[str, ...] = ()
    parts: tuple["Tac", ...] = ()
