"""Recruit sizes that follow no curve."""

import numpy as np

from lithodes import maths
from lithodes.kinds import Estimable, Meaning, RecruitSizes, SizeClasses
from lithodes.maths import Value


class SizesByClass(RecruitSizes):
    """Shares in proportion to exp(log_shares) for the smallest classes. Fix one of the values.

    Example: log_shares = [0, { start = -1, bounds = [-8, 4] }]
    """

    name = "by_class"

    log_shares: tuple[Estimable, ...]
    """A value for each of the smallest classes, in order. Larger classes get no recruits."""

    def check_sizes(self, sizes: SizeClasses) -> None:
        if not 1 <= len(self.log_shares) <= len(sizes):
            raise ValueError(
                f"there are {len(self.log_shares)} log_shares for {len(sizes)} classes"
            )

    def shares(self, sizes: SizeClasses) -> Value:
        masses = maths.exp(maths.join(self.log_shares))
        larger = np.zeros(len(sizes) - len(self.log_shares))
        return maths.join([masses / maths.total(masses), larger])

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {"log_shares": Meaning("share", scale="log", by_class=True)}
