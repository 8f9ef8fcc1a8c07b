"""The year step that Lithodes needs to project the stock under any of its policies."""

from dataclasses import replace
from typing import Any

import numpy as np

from catch_survey.population import History
from lithodes import Advice
from lithodes.kinds import Abundance, Census, ControlRule, Future, Outcome, PastRecruitment
from lithodes.maths import Array


def census(males: Array) -> Census:
    """Both stages are mature."""
    return Census(numbers={"male": males}, mature={"male": males})


class TwoStages(Future):
    notes = ("Every path has the estimates. Only recruitment varies.",)

    def __init__(
        self, history: History, now: Abundance, rule: ControlRule, advice: Advice, paths: int
    ) -> None:
        def on_each(value: Any) -> Array:
            return np.repeat([value], paths, axis=0)

        self._dynamics, self._abundance = history.dynamics, now
        self._numbers, self._mean_prerecruits = on_each(history.coming), history.prerecruits.mean()
        self.rule, self.f_msy, self.b_msy = rule, on_each(advice.f_msy), on_each(advice.b_msy)
        self.past_mmb, years = on_each(history.mmb), history.years
        recruits, unfished = on_each(history.prerecruits), on_each(history.unfished_mmb())
        self.past_recruitment = [PastRecruitment(years, recruits, (years[0], years[-1]), unfished)]

    def trial(self, f: Array, which: Any, recruitment: Array) -> Outcome:
        return self._dynamics.fished(self._numbers[which], f[which])[0]

    def step(self, f: Array, recruitment: Array) -> Outcome:
        outcome, escaped = self._dynamics.fished(self._numbers, f)
        self._numbers = self._dynamics.next_year(
            escaped, self._mean_prerecruits * recruitment[:, 0]
        )
        mating = census(self._dynamics.at_mating(escaped))
        self._abundance = replace(self._abundance, opening=census(self._numbers), mating=mating)
        return outcome

    def abundance(self) -> Abundance:
        return self._abundance
