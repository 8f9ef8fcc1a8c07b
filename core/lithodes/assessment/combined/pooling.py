"""Advice for sub-stocks whose F_OFL follows the status of the whole.

The status adds up each part's MMB as solved under its own status, with no further iteration.
"""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from lithodes.advice.ofl import AdviceModel
from lithodes.assessment.length_based import FittedStock
from lithodes.maths import Array
from lithodes.results import Advice

_STATUS_STEP = 1e-6


class _Part:
    def __init__(self, fitted: FittedStock) -> None:
        settings, advice = fitted.model.stock.settings.advice, fitted.result.advice
        assert settings
        assert advice
        self.fit, self._settings, self._advice = fitted.fit, settings, advice
        self._model = AdviceModel(fitted.model.history, settings)
        level, self.own = self._model.solve(self.fit.point.x)
        self.own_slopes = self._model.slopes(self.fit, level, self.own)

    def fish_at(self, status: float) -> None:
        rule, f_msy = self._settings.rule, self.own["f_msy"]
        self._level = level = rule.level(status)
        self._share = float(rule.share_of_f_msy(level, status))
        rise = float(rule.share_of_f_msy(level, status + _STATUS_STEP)) - self._share
        self._f_by_status = f_msy * rise / _STATUS_STEP
        self._values = self._model.at(self.fit.point.x, f_msy, f_msy * self._share)
        self._partials = self._model.partials(self.fit, self._values)

    def by_parameters(self, key: Any) -> Array:
        """The slope of a result at a fixed pooled status."""
        row = self._partials[key]
        slope: Array = row[:-2] + (row[-2] + row[-1] * self._share) * self.own_slopes["f_msy"]
        return slope

    def by_status(self, key: Any) -> float:
        return float(self._partials[key][-1] * self._f_by_status)

    def advice(self, ofl_se: float | None) -> Advice:
        values = self._values
        return replace(
            self._advice,
            tier=f"{self._settings.rule.tier}{self._level}",
            f_ofl=values["f_ofl"],
            ofl=values["ofl"],
            retained_ofl=values["retained_ofl"],
            ofl_se=ofl_se,
            abc=self._settings.abc.abc(values["ofl"], ofl_se),
            max_abc=self._settings.max_abc.abc(values["ofl"], ofl_se),
            fleets=tuple(
                replace(
                    one,
                    f_ofl=values[one.fleet, "f_ofl"],
                    ofl=values[one.fleet, "ofl"],
                    ofl_se=None,
                    retained=values[one.fleet, "retained"],
                )
                for one in self._advice.fleets
            ),
        )


def pooled_advice(fitted: Mapping[str, FittedStock]) -> tuple[dict[str, Advice], float | None]:
    """Each part's advice, and the standard error of the sum of their OFLs."""
    parts = {name: _Part(one) for name, one in fitted.items()}
    b_msy = sum(part.own["b_msy"] for part in parts.values())
    status = sum(part.own["mmb"] for part in parts.values()) / b_msy
    for part in parts.values():
        part.fish_at(status)

    def ofl_error(counted: list[_Part]) -> float | None:
        """Every part's parameters move the status, and so every part's OFL."""
        by_status = sum(part.by_status("ofl") for part in counted)
        errors = []
        for part in parts.values():
            slope = by_status * (part.own_slopes["mmb"] - status * part.own_slopes["b_msy"]) / b_msy
            slope += part.by_parameters("ofl") if part in counted else 0.0
            (error,) = part.fit.standard_errors(np.atleast_2d(slope))
            if error is None:
                return None
            errors.append(error)
        return math.hypot(*errors)

    each = {name: part.advice(ofl_error([part])) for name, part in parts.items()}
    return each, ofl_error(list(parts.values()))
