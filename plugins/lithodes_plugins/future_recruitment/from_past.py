"""Recruitment like that of past years, whatever the size of the stock."""

from collections.abc import Callable
from typing import Annotated

import numpy as np
from pydantic import Field

from lithodes.kinds import FutureRecruitment, PastRecruitment, Years
from lithodes.maths import Array


class Resample(FutureRecruitment):
    """Each year repeats a past one, chosen at random."""

    name = "resample"

    years: Years | None = None
    """The past years to draw from. The default is those that the advice averages."""

    def generator(
        self, past: PastRecruitment, random: np.random.Generator
    ) -> Callable[[list[Array]], Array]:
        recruits = past.during(self.years)
        paths, years = recruits.shape
        return lambda mmb: recruits[np.arange(paths), random.integers(years, size=paths)]


class Scattered(FutureRecruitment):
    """Lognormal scatter around an expected recruitment."""

    years: Years | None = None
    """The past years whose mean recruitment is expected, with a curve that of an unfished stock.
    The default is those that the advice averages."""
    sd: Annotated[float, Field(ge=0, le=3)] | None = None
    """The standard deviation of log recruitment. The default is that of those years. The draws are
    corrected for bias, so it does not move their mean."""
    autocorrelation: Annotated[float, Field(gt=-1, lt=1)] = 0.0
    """The correlation between one year's deviation in log recruitment and the next's."""

    def relative_to_mean(self, mmb: list[Array], unfished_mmb: Array) -> Array | float:
        raise NotImplementedError

    def generator(
        self, past: PastRecruitment, random: np.random.Generator
    ) -> Callable[[list[Array]], Array]:
        recruits = past.during(self.years)
        paths, years = recruits.shape
        if self.sd is None and years < 2:
            raise ValueError("give sd, or at least two years of recruitment")
        sd = np.log(recruits).std(axis=1, ddof=1) if self.sd is None else self.sd
        mean = recruits.mean(axis=1)
        unfished = past.unfished_mmb_during(self.years)
        scores = random.standard_normal((paths,))

        def draw(mmb: list[Array]) -> Array:
            fresh = np.sqrt(1 - self.autocorrelation**2) * random.standard_normal(paths)
            scores[:] = self.autocorrelation * scores + fresh
            expected = mean * self.relative_to_mean(mmb, unfished)
            drawn: Array = expected * np.exp(sd * scores - sd**2 / 2)
            return drawn

        return draw


class Lognormal(Scattered):
    """Lognormal, with the mean and spread of past years."""

    name = "lognormal"

    def relative_to_mean(self, mmb: list[Array], unfished_mmb: Array) -> float:
        return 1.0
