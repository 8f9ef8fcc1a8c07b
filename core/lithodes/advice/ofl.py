"""The OFL and ABC of a fitted length-based stock, with standard errors."""

import math
from typing import Any, NamedTuple

import casadi as ca
import numpy as np

from lithodes import maths
from lithodes.advice.doubts import abc_above_maximum
from lithodes.advice.outlook import StockOutlook
from lithodes.engine.history import History
from lithodes.errors import NoAdviceError
from lithodes.fitting.compiled import Compiled
from lithodes.fitting.differences import jacobian
from lithodes.fitting.fit import Fit
from lithodes.kinds import Level
from lithodes.kinds.advice import MSST_SHARE_OF_B_MSY
from lithodes.kinds.solving import solve_f_msy, solve_f_ofl
from lithodes.maths import Array, Value
from lithodes.results import Advice, Finding, FleetAdvice, Step
from lithodes.stocks.length_based.advice import AdviceSettings

_LEVELS: tuple[Level, ...] = ("a", "b", "c")


class Advised(NamedTuple):
    advice: Advice
    findings: list[Finding]
    ofl_slopes: Array
    """By the parameters."""


class AdviceModel:
    """The advice as a function of the parameters, F_MSY and F_OFL, with the equations for both."""

    def __init__(self, history: History, settings: AdviceSettings) -> None:
        self._settings = settings
        self._year = history.settings.years[-1] + 1
        self._fleets = list(history.f)
        self._rule = rule = history.tape.resolved(settings.rule)
        f_msy, f_ofl = ca.SX.sym("f_msy"), ca.SX.sym("f_ofl")
        outlook = StockOutlook(history, settings, f_ofl)
        coming_year = outlook.coming_year(f_ofl)
        catches = outlook.catches(coming_year)
        b_msy, mmb = rule.b_msy(outlook, f_msy), outlook.mmb(coming_year)
        results: dict[Any, Value] = {
            "f_msy_condition": rule.f_msy_condition(outlook, f_msy),
            **{level: f_ofl - f_msy * rule.share_of_f_msy(level, mmb / b_msy) for level in _LEVELS},
            "f_msy": f_msy,
            "f_ofl": f_ofl,
            "b_msy": b_msy,
            "mmb": mmb,
            "status": mmb / b_msy,
            "ofl": maths.add(catch.dead for catch in catches.values()),
            "retained_ofl": maths.add(catch.retained for catch in catches.values()),
        }
        at_f_msy, at_f_ofl = outlook.f_by_fleet(f_msy), outlook.f_by_fleet(f_ofl)
        for fleet, catch in catches.items():
            results[fleet, "f_msy"], results[fleet, "f_ofl"] = at_f_msy[fleet], at_f_ofl[fleet]
            results[fleet, "ofl"], results[fleet, "retained"] = catch.dead, catch.retained
        self._terms = outlook.formula_terms(coming_year, f_ofl)
        self._biomass_unit = history.settings.units.biomass
        results |= {("step", term.name): term.value for term in self._terms}
        self._keys = list(results)
        self.inputs = ca.vertcat(history.tape.symbols, f_msy, f_ofl)
        self.expressions = results
        """In terms of `inputs`, for those who need exact derivatives."""
        self._results = Compiled([self.inputs], ca.vertcat(*results.values()))

    def at(self, x: Array, f_msy: float, f_ofl: float) -> dict[Any, float]:
        values = self._results(np.append(x, [f_msy, f_ofl]))
        return dict(zip(self._keys, values.tolist(), strict=True))

    def solve(self, x: Array) -> tuple[Level, dict[Any, float]]:
        f_msy = solve_f_msy(lambda f: self.at(x, f, 0.0)["f_msy_condition"])
        level, f_ofl = solve_f_ofl(self._rule, f_msy, lambda f: self.at(x, f_msy, f)["status"])
        values = self.at(x, f_msy, f_ofl)
        if not all(map(math.isfinite, values.values())):
            raise NoAdviceError("the reference points are not finite, as when no class is mature")
        return level, values

    def partials(self, fit: Fit, values: dict[Any, float]) -> dict[Any, Array]:
        """Each result's derivatives by the parameters, then by F_MSY and F_OFL."""
        inputs = np.append(fit.point.x, [values["f_msy"], values["f_ofl"]])
        lower, upper = (
            np.append(fit.space.lower, [-np.inf] * 2),
            np.append(fit.space.upper, [np.inf] * 2),
        )
        return dict(zip(self._keys, jacobian(self._results, inputs, lower, upper), strict=True))

    def slopes(self, fit: Fit, level: Level, values: dict[Any, float]) -> dict[Any, Array]:
        """By the parameters alone. The two Fs move with them so as to keep their equations true."""
        partial = self.partials(fit, values)
        equations = np.array([partial["f_msy_condition"], partial[level]])
        f_by_parameter = -np.linalg.solve(equations[:, -2:], equations[:, :-2])
        return {key: row[:-2] + row[-2:] @ f_by_parameter for key, row in partial.items()}

    def advise(self, fit: Fit) -> Advised:
        level, values = self.solve(fit.point.x)
        slopes = self.slopes(fit, level, values)
        every = np.array(list(slopes.values()))
        errors = dict(zip(self._keys, fit.standard_errors(every), strict=True))
        advice = Advice(
            year=self._year,
            tier=f"{self._rule.tier}{level}",
            b_msy=values["b_msy"],
            mmb=values["mmb"],
            status=values["status"],
            f_msy=values["f_msy"],
            f_ofl=values["f_ofl"],
            ofl=values["ofl"],
            retained_ofl=values["retained_ofl"],
            msst=MSST_SHARE_OF_B_MSY * values["b_msy"],
            abc=self._settings.abc.abc(values["ofl"], errors["ofl"]),
            max_abc=self._settings.max_abc.abc(values["ofl"], errors["ofl"]),
            ofl_se=errors["ofl"],
            b_msy_se=errors["b_msy"],
            f_msy_se=errors["f_msy"],
            status_se=errors["status"],
            fleets=tuple(
                FleetAdvice(
                    fleet,
                    f_msy=values[fleet, "f_msy"],
                    f_ofl=values[fleet, "f_ofl"],
                    ofl=values[fleet, "ofl"],
                    ofl_se=errors[fleet, "ofl"],
                    retained=values[fleet, "retained"],
                )
                for fleet in self._fleets
            ),
            steps=tuple(
                Step(
                    term.name,
                    values["step", term.name],
                    self._biomass_unit if term.is_biomass else "",
                    term.how,
                )
                for term in self._terms
            ),
        )
        return Advised(advice, self._findings(advice, level), slopes["ofl"])

    def _findings(self, advice: Advice, level: Level) -> list[Finding]:
        found = []
        if level == "b" and advice.status is not None and self._rule.level(advice.status) == "c":
            message = (
                f"Fishing at F_OFL takes the status to {advice.status:.4f}, which is level c. "
                "It is level b only without directed fishing, and no F satisfies the rule."
            )
            found.append(Finding("between_levels", "doubt", message))
        return found + abc_above_maximum(advice)


def advice_at(adviser: AdviceModel | None, x: Array) -> dict[Any, float]:
    """Empty if the stock asks for no advice, or these parameters give none."""
    try:
        return adviser.solve(x)[1] if adviser else {}
    except NoAdviceError:
        return {}
