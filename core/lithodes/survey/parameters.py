"""The parameters of a random walk, which its strata may share."""

import math
from collections.abc import Sequence
from statistics import fmean

import numpy as np

from lithodes.fitting.space import Space
from lithodes.kinds.meanings import Meaning
from lithodes.kinds.starts import Declared
from lithodes.maths import Array
from lithodes.survey.series import SIGMA_BOUNDS, Series, SmootherSettings, Survey

_START_SIGMA = 0.2
_LOG_Q_RANGE = 20.0


def _mean_log(surveys: Sequence[Survey], strata: Sequence[str | None]) -> float:
    return fmean(math.log(one.biomass) for one in surveys if one.stratum in strata)


class Parameters:
    """The sigmas and then the catchabilities, and which strata each belongs to."""

    def __init__(self, series: Series, settings: SmootherSettings) -> None:
        indexed = tuple(dict.fromkeys(one.stratum for one in series.relative))
        by_sigma = _groups("sigma", series.strata, settings.process_error)
        by_q = _groups("catchability", indexed, settings.catchability, len(series.strata))
        start, is_fixed = math.log(settings.sigma or _START_SIGMA), settings.sigma is not None
        lower, upper = map(math.log, SIGMA_BOUNDS)
        declared = [
            Declared(one, start, lower, upper, log=True, fixed=is_fixed) for one in by_sigma
        ]
        for name, strata in by_q.items():
            log_q = _mean_log(series.relative, strata) - _mean_log(series.fitted, strata)
            bounds = log_q - _LOG_Q_RANGE, log_q + _LOG_Q_RANGE
            declared.append(Declared(name, log_q, *bounds, log=True, fixed=False))
        self.space, self.strata_of = Space(declared), by_sigma | by_q
        self.is_sigma = np.arange(len(declared)) < len(by_sigma)
        self.is_free = np.array([not one.fixed for one in declared])
        belongs = np.array(
            [[one in own for own in self.strata_of.values()] for one in series.strata]
        )
        self.has = 1.0 * np.array([belongs & self.is_sigma, belongs & ~self.is_sigma])
        """The walk's two rows, by strata, by parameters."""

    def every(self, x: Array) -> Array:
        values = np.array([one.start for one in self.space.declared])
        values[self.is_free] = x
        return values


def meanings(settings: SmootherSettings) -> dict[str, Meaning]:
    prior = settings.prior
    return {
        "sigma": Meaning(
            "process error, the SD of a year's step in log biomass",
            bounds=SIGMA_BOUNDS,
            prior=f"normal on its log (mean {prior.mean:g}, SD {prior.sd:g})" if prior else "",
            fixed_at=settings.sigma,
        ),
        "catchability": Meaning("catchability of the relative index"),
    }


def _groups(
    name: str, strata: Sequence[str | None], choice: str, of_all: int | None = None
) -> dict[str, Sequence[str | None]]:
    if choice == "shared" or (of_all or len(strata)) == 1:
        return {name: strata} if strata else {}
    return {f"{name}.{one}": (one,) for one in strata}
