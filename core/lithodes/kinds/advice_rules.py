"""The rules by which a stock's advice is set."""

from collections.abc import Callable
from typing import Annotated

from pydantic import Field

from lithodes.errors import NoAdviceError
from lithodes.kinds.advice import MSST_SHARE_OF_B_MSY, AbcRule, ControlRule, Outlook
from lithodes.kinds.future import Outcome
from lithodes.kinds.settings import Name, Settings
from lithodes.kinds.solving import solve_f_msy, solve_f_ofl
from lithodes.results import Advice, FleetAdvice


class AdviceRules(Settings):
    """What a TAC and a projection need to know of how the advice was set."""

    rule: ControlRule
    """The tier's control rule, which gives F_MSY, B_MSY and F_OFL."""
    directed_fleets: Annotated[tuple[Name, ...], Field(min_length=1)] = ("directed",)
    """The fleets whose F the rule sets."""
    abc: AbcRule
    """How the ABC is set below the OFL."""

    def advise(self, year: int, outlook: Outlook, fished: Callable[[float], Outcome]) -> Advice:
        """The OFL and ABC, with no standard errors. `fished` gives that year under a directed F.

        Raises ValueError if the rule has no solution.
        """
        try:
            f_msy = solve_f_msy(lambda f: self.rule.f_msy_condition(outlook, f))
            b_msy = float(self.rule.b_msy(outlook, f_msy))
            level, f_ofl = solve_f_ofl(self.rule, f_msy, lambda f: float(fished(f).mmb) / b_msy)
        except NoAdviceError as failure:
            raise ValueError(str(failure)) from None
        mmb, retained, directed_dead, other_dead = map(float, fished(f_ofl))
        directed = FleetAdvice(self.directed_fleets[0], f_msy, f_ofl, directed_dead, None, retained)
        other = FleetAdvice("other", 0.0, 0.0, other_dead, None, 0.0)
        return Advice(
            year=year,
            tier=f"{self.rule.tier}{level}",
            ofl=directed_dead + other_dead,
            abc=self.abc.abc(directed_dead + other_dead, None),
            retained_ofl=retained,
            b_msy=b_msy,
            msst=MSST_SHARE_OF_B_MSY * b_msy,
            mmb=mmb,
            status=mmb / b_msy,
            f_msy=f_msy,
            f_ofl=f_ofl,
            fleets=(directed, other) if other_dead else (directed,),
        )
