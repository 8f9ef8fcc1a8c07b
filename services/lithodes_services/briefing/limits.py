"""The OFL, ABC and TAC of a firing or a run, as far as the caller may have them."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from lithodes.results import Finding
from lithodes.results.tables import figure
from lithodes_services.briefing.times import local
from lithodes_services.rpc.messages import chosen, known
from lithodes_services.rpc.results import findings_in
from lithodes_services.rpc.v1 import inputs_pb2
from lithodes_services.rpc.v1.runs_pb2 import Run
from lithodes_services.rpc.v1.schedules_pb2 import Firing

NAMES = ("ofl", "abc", "tac")
KINDS_WITH_LIMITS = ("fit", "compute_tac", "assess_season")


@dataclass(frozen=True)
class Limits:
    """The catch limits of one run."""

    year: int
    """The crab year that they are for."""
    unit: str
    """The stock's unit of biomass."""
    ofl: float | None
    """The overfishing limit, in unit. Absent if it is withheld."""
    abc: float | None
    """The acceptable biological catch, in unit."""
    tac: float | None
    """The total allowable catch, in unit."""
    rounded: bool
    """They are rounded to two figures, since they come from confidential catch."""
    withheld: bool
    """They are not shown, since confidential catch could be worked back from them."""
    confidential: bool
    """They were computed from catch that readers may not see."""
    run: str
    """The run that gave them, as "runs/7"."""
    stock: str
    """The revision that it used, as "stocks/ID@3"."""
    time: datetime
    """When they were worked out."""
    simulated: bool
    """Some data are simulated: the result is a demonstration and not advice."""
    findings: tuple[Finding, ...]
    """What to look into before relying on them."""

    @property
    def serious(self) -> list[Finding]:
        return [one for one in self.findings if one.is_serious]

    def shown(self, name: str, factor: float = 1.0, digits: int = 5) -> str:
        """One of them without its unit. Blank if there is none."""
        value = getattr(self, name)
        if value is None:
            return "masked" if self.withheld else ""
        if self.rounded:
            return f"about {figure(value * factor, 2)}"
        return figure(value * factor, digits)

    def amount(self, name: str) -> str:
        """The same, with its unit."""
        unit = "" if getattr(self, name) is None else self.unit.replace("_", " ")
        return f"{self.shown(name)} {unit}".strip()


def _limits(amounts: Any, whole: Any, **about: Any) -> Limits:
    """`whole` is the advice or the run, which says how it is masked."""
    return Limits(
        amounts.year,
        ofl=known(amounts, "ofl"),
        abc=known(amounts, "abc"),
        tac=known(amounts, "tac"),
        rounded=whole.masked and whole.disclosure == inputs_pb2.DISCLOSURE_ROUNDED,
        withheld=whole.masked and known(amounts, "ofl") is None,
        confidential=whole.confidential,
        **about,
    )


def of_firing(firing: Firing, zone: str) -> Limits | None:
    if not firing.HasField("advice"):
        return None
    advice = firing.advice
    return _limits(
        advice,
        advice,
        unit=advice.unit,
        run=firing.run,
        stock=firing.stock,
        time=local(firing.end_time, zone),
        simulated=advice.simulated,
        findings=findings_in(advice),
    )


def of_run(run: Run, zone: str) -> Limits | None:
    """A fit that did not converge gives none."""
    if run.HasField("converged") and not run.converged:
        return None
    if run.assessment.HasField("advice"):
        amounts, unit = run.assessment.advice, run.assessment.biomass_unit
    elif run.HasField("tac") or run.season.HasField("tac"):
        tac = run.tac if run.HasField("tac") else run.season.tac
        amounts, unit = tac, tac.unit  # type: ignore[assignment]
    else:
        return None
    return _limits(
        amounts,
        run,
        unit=unit,
        run=run.name,
        stock=run.stock,
        time=local(run.create_time, zone),
        simulated=run.simulated,
        findings=findings_in(chosen(run, "result")),
    )
