"""Where a projection's recruits come from."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from lithodes.kinds.settings import Method
from lithodes.maths import Array


@dataclass(frozen=True)
class PastRecruitment:
    """What the fit says of one sex, with a row for each projected path."""

    years: range
    recruits: Array
    """Paths by years."""
    reference_years: tuple[int, int]
    """Those that the advice averages."""
    unfished_mmb: Array
    """Under the mean recruitment of those years."""
    males: "PastRecruitment | None" = None
    """If these are the females."""

    def unfished_mmb_during(self, years: tuple[int, int] | None) -> Array:
        males = self.males or self
        ratio: Array = males.during(years).mean(axis=1) / males.during(None).mean(axis=1)
        return self.unfished_mmb * ratio

    def during(self, years: tuple[int, int] | None) -> Array:
        first, last = years or self.reference_years
        if first not in self.years or last not in self.years:
            raise ValueError(f"years must lie within {self.years[0]} to {self.years[-1]}")
        return self.recruits[:, first - self.years[0] : last - self.years[0] + 1]


class FutureRecruitment(Method):
    """Where a projection's recruits come from, as its `--recruitment` says.

    Example: recruitment = ...
    """

    kind: ClassVar[str] = "future_recruitment"

    def generator(
        self, past: PastRecruitment, random: "np.random.Generator"
    ) -> Callable[[list[Array]], Array]:
        """A function that is given every earlier year's MMB, and draws one year's recruits.

        Each sex has its own, with a copy of one random stream, so that they share their good years.
        """
        raise NotImplementedError
