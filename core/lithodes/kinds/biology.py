"""How crab molt, grow and recruit."""

from typing import ClassVar

from lithodes.maths import Value
from lithodes.settings import Method
from lithodes.sizes import SizeClasses


class Growth(Method):
    """Where crab go when they molt."""

    kind: ClassVar[str] = "growth"

    def matrix(self, sizes: SizeClasses) -> Value:
        """Rows are the classes before the molt and columns those after. Each row sums to one."""
        raise NotImplementedError


class MoltProbability(Method):
    """The chance that a crab molts in a year, or that it matures when it does."""

    kind: ClassVar[str] = "molt_probability"

    def at(self, sizes: SizeClasses) -> Value:
        """A probability for each size class."""
        raise NotImplementedError


class RecruitSizes(Method):
    """The sizes at which crab enter the model."""

    kind: ClassVar[str] = "recruit_sizes"

    def shares(self, sizes: SizeClasses) -> Value:
        """The share of recruits in each size class. They sum to one."""
        raise NotImplementedError
