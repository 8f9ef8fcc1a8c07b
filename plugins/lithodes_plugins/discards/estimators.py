"""The ten estimators of the Norton Sound red king crab assessment, Appendix C."""

from typing import ClassVar

from lithodes.kinds.discards import Amount, Basis, DiscardEstimator, Landings, Rates


class Lnr(DiscardEstimator):
    """Observed discards per pot, times the fleet's pot lifts."""

    name = "LNR"

    def discards(self, rates: Rates, landings: Landings) -> Amount:
        return rates.cpue_d * landings.pot_lifts


class Lnr2(DiscardEstimator):
    """LNR, times the fleet's retained CPUE over that of the fishermen who carried observers."""

    name = "LNR2"
    uses_sampled_tickets = True

    def discards(self, rates: Rates, landings: Landings) -> Amount:
        return rates.r_lnr2 * landings.retained


class Sub(DiscardEstimator):
    """Observed total catch per pot, times the fleet's pot lifts, less its retained catch."""

    name = "Sub"

    def discards(self, rates: Rates, landings: Landings) -> Amount:
        return rates.cpue_t * landings.pot_lifts - landings.retained


class Sub2(DiscardEstimator):
    """Sub, with the total catch corrected as LNR2 corrects discards."""

    name = "Sub2"
    uses_sampled_tickets = True

    def discards(self, rates: Rates, landings: Landings) -> Amount:
        return rates.r_sub2 * landings.retained


class Ratio(DiscardEstimator):
    """Observed discards over observed retained catch, times the fleet's retained catch."""

    name = "Ratio"

    def discards(self, rates: Rates, landings: Landings) -> Amount:
        return rates.r_d * landings.retained


class LnrPounds(Lnr):
    """LNR, worked in pounds."""

    name = "LNR.lb"
    basis: ClassVar[Basis] = "lb"


class Lnr2Pounds(Lnr2):
    """LNR2, worked in pounds."""

    name = "LNR2.lb"
    basis: ClassVar[Basis] = "lb"


class SubPounds(Sub):
    """Sub, worked in pounds."""

    name = "Sub.lb"
    basis: ClassVar[Basis] = "lb"


class Sub2Pounds(Sub2):
    """Sub2, worked in pounds."""

    name = "Sub2.lb"
    basis: ClassVar[Basis] = "lb"


class RatioPounds(Ratio):
    """Ratio, worked in pounds."""

    name = "Ratio.lb"
    basis: ClassVar[Basis] = "lb"
