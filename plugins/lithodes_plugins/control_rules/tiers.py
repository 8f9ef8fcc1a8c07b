"""Tiers 3 and 4 share one sloping rule and differ in their reference points."""

from collections.abc import Iterator
from typing import Annotated, Self

from pydantic import Field, model_validator

from lithodes import Finding
from lithodes.kinds import (
    ControlRule,
    Level,
    NotNegative,
    Outlook,
    Positive,
    Spans,
    each_span,
    each_year,
)
from lithodes.maths import Value

_USUAL = {"alpha": (0.05, 0.2), "beta": (0.1, 0.4), "spr": (0.3, 0.5), "gamma": (0.5, 2.0)}


class SlopingRule(ControlRule):
    """Full F_MSY above B_MSY, less as the stock falls, and no directed fishing at beta or below."""

    alpha: NotNegative = 0.1
    """The status, MMB over B_MSY, at which the sloping line would reach zero. From beta to 1, F_OFL
    = F_MSY (status - alpha) / (1 - alpha); above 1 it is F_MSY."""
    beta: NotNegative = 0.25
    """The status at or below which there is no directed fishing. It must be from alpha up to, and
    not including, 1."""

    @model_validator(mode="after")
    def _is_in_order(self) -> Self:
        if not self.alpha <= self.beta < 1:
            raise ValueError("the rule needs 0 <= alpha <= beta < 1")
        return self

    def doubts_about_options(self) -> Iterator[Finding]:
        for name, (low, high) in _USUAL.items():
            if not low <= (value := getattr(self, name, low)) <= high:
                usual = type(self).model_fields[name].default
                message = f"{name} = {value:g} is far from the plan's {usual:g}."
                yield Finding("unusual_option", "doubt", message)

    def level(self, status: float) -> Level:
        return "a" if status > 1 else "b" if status > self.beta else "c"

    def share_of_f_msy(self, level: Level, status: Value) -> Value:
        return {"a": 1.0, "b": (status - self.alpha) / (1 - self.alpha), "c": 0.0}[level]


class Tier3(SlopingRule):
    """F_MSY leaves a share of unfished MMB per recruit, 35% unless set; B_MSY is what it leaves."""

    name = "tier3"
    tier = "3"

    spr: Annotated[float, Field(gt=0, lt=1)] = 0.35
    """The share of unfished MMB per recruit that F_MSY leaves: 0.35 gives F35% and B35%."""

    def f_msy_condition(self, outlook: Outlook, f: Value) -> Value:
        return outlook.equilibrium_mmb(f) / outlook.unfished_mmb() - self.spr

    def b_msy(self, outlook: Outlook, f_msy: Value) -> Value:
        return outlook.equilibrium_mmb(f_msy)


class Tier4(SlopingRule):
    """F_MSY is gamma times M, and B_MSY is the mean MMB of set years.

    Example: b_msy_years = [1985, 2017]
    """

    name = "tier4"
    tier = "4"

    gamma: Positive = 1.0
    """F_MSY is this times the M of mature males."""
    b_msy_years: Spans
    """The years whose mean MMB is B_MSY: one span, or several as in `[[1980, 1984], [1990, 1997]]`.
    A length-based stock's may end in the year of the advice, whose MMB is that at F_OFL."""
    b_msy_share: Annotated[float, Field(gt=0, le=1)] = 1.0
    """B_MSY is this share of that mean. It is 0.35 where the years stand for an unfished stock."""

    def f_msy_condition(self, outlook: Outlook, f: Value) -> Value:
        return self.gamma * outlook.natural_mortality() - f

    def b_msy(self, outlook: Outlook, f_msy: Value) -> Value:
        counts = {span: len(each_year(span)) for span in each_span(self.b_msy_years)}
        total = sum(counts.values())
        mean = sum(outlook.mean_mmb(span) * (count / total) for span, count in counts.items())
        return self.b_msy_share * mean
