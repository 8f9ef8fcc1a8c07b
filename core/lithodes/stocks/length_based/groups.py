"""The groups into which a model divides crab of the same size."""

from typing import NamedTuple

from lithodes.stocks.length_based.vocabulary import Maturities, Sex, Sexes, Shells


class Group(NamedTuple):
    """`all` stands for a distinction that the model does not make."""

    sex: Sex
    maturity: Maturities = "all"
    shell: Shells = "all"

    @property
    def name(self) -> str:
        return "_".join(part for part in self if part != "all")

    @property
    def stage(self) -> "Group":
        """The group without its shell condition, which has no bearing on any rate."""
        return Group(self.sex, self.maturity)

    def is_among(self, sex: Sexes, maturity: Maturities = "all", shell: Shells = "all") -> bool:
        asked = (sex, maturity, shell)
        return all("all" in (own, one) or own == one for own, one in zip(self, asked, strict=True))
