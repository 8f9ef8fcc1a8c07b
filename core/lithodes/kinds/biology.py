"""How crab molt, grow and recruit."""

from typing import ClassVar, Literal

from lithodes.kinds.meanings import Meaning
from lithodes.kinds.parameters import Estimable
from lithodes.kinds.settings import Method
from lithodes.kinds.sizes import SizeClasses
from lithodes.maths import Array, Value


class Growth(Method):
    """How much crab grow when they molt.

    Example: male.growth = ...
    """

    kind: ClassVar[str] = "growth"

    def matrix(self, sizes: SizeClasses) -> Value:
        """Rows are the classes before the molt and columns those after. Each row sums to one."""
        raise NotImplementedError

    def operations(self) -> int:
        """About how many each chance in the matrix takes. A model's total has a limit."""
        return 10

    def mean_increment(self, premolt_sizes: Array) -> Value:
        """In mm. A curve that has one can be fitted to measured increments."""
        raise ValueError("this growth has no mean increment at any size")

    def gamma_scale(self) -> Value:
        """In mm. A curve that has one can fit those increments with a gamma likelihood."""
        raise ValueError("this growth has no gamma scale")


class MoltProbability(Method):
    """The chance that a crab molts in a year, or that it matures when it does.

    Example: male.molt = ...
    """

    kind: ClassVar[str] = "molt_probability"

    def at(self, sizes: SizeClasses) -> Value:
        """A probability for each size class."""
        raise NotImplementedError


class RecruitSizes(Method):
    """The sizes at which crab enter the model.

    Example: male.recruit_sizes = ...
    """

    kind: ClassVar[str] = "recruit_sizes"

    def shares(self, sizes: SizeClasses) -> Value:
        """The share of recruits in each size class. They sum to one."""
        raise NotImplementedError


class StockRecruit(Method):
    """The recruitment that the fit expects from the year before's MMB.

    Example: recruitment.stock_recruit = ...
    """

    kind: ClassVar[str] = "stock_recruit"

    log_unfished: Estimable
    """The logarithm of unfished recruitment, R0, on the same terms as `recruitment.log_mean`."""
    unfished_mmb: Literal["at_mating", "after_molt", "after_all_molt"] = "at_mating"
    """How unfished MMB is found, under the first year's biology: `at_mating`, by the stock's
    calendar; or in a year of one season, after the usual share of crab has molted (`after_molt`) or
    all have (`after_all_molt`)."""

    def share_of_unfished(self, depletion: Value) -> Value:
        """Recruitment over unfished recruitment, given MMB over unfished MMB."""
        raise NotImplementedError

    def parameter_meanings(self) -> dict[str, Meaning]:
        return {"log_unfished": Meaning("unfished recruits", "numbers", scale="log")}
