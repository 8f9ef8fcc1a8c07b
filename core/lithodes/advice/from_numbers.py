"""The OFL and ABC from plain numbers, with no model behind them."""

import math
from collections.abc import Mapping
from dataclasses import replace
from statistics import fmean
from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from lithodes.errors import InputError, Place
from lithodes.kinds import AbcRule, ControlRule
from lithodes.kinds.advice import MSST_SHARE_OF_B_MSY
from lithodes.kinds.settings import NotNegative, Settings, Year
from lithodes.kinds.validation import validate
from lithodes.results import Advice, Step
from lithodes.spelling import so_many

_Amount = Annotated[float, Field(ge=0, le=1e15)]
_Rate = Annotated[float, Field(gt=0, le=10)]

_SLOPING = {"mmb", "b_msy", "alpha", "beta", "exploitable_biomass"}
_USED = {3: _SLOPING | {"f_msy"}, 4: _SLOPING | {"natural_mortality", "gamma"}, 5: {"catches"}}
_NEEDED = {
    # F35% is a rate on fully selected crab. On all mature males, it would overstate the OFL.
    3: ("mmb", "b_msy", "f_msy", "exploitable_biomass"),
    4: ("mmb", "b_msy", "natural_mortality"),
    5: ("catches",),
}
_PLACE = Place("numbers")


class OflNumbers(Settings):
    tier: Literal[3, 4, 5]
    year: Year = 0
    biomass_unit: str = ""
    mmb: _Amount = 0.0
    """At mating."""
    b_msy: Annotated[float, Field(ge=1e-15, le=1e15)] = 1.0
    f_msy: _Rate = 1.0
    natural_mortality: _Rate = 1.0
    gamma: _Rate = 1.0
    alpha: NotNegative | None = None
    beta: NotNegative | None = None
    exploitable_biomass: _Amount | None = None
    catches: Annotated[tuple[_Amount, ...], Field(max_length=1_000)] = ()
    ofl_cv: Annotated[float, Field(ge=0, le=100)] | None = None

    @model_validator(mode="after")
    def _suits_its_tier(self) -> Self:
        given = self.model_fields_set - (set() if self.catches else {"catches"})
        for name in _NEEDED[self.tier]:
            if name not in given:
                raise InputError(f"Tier {self.tier} needs a value", _PLACE, name)
        for name in sorted(given & set().union(*_USED.values()) - _USED[self.tier]):
            raise InputError(f"has no part in Tier {self.tier}", _PLACE, name)
        return self


def ofl_from_numbers(given: Mapping[str, Any]) -> Advice:
    """`given` has the fields of `OflNumbers`. The advice has no ABC yet."""
    numbers = validate(OflNumbers, dict(given), _PLACE)
    advice = _average_catch(numbers) if numbers.tier == 5 else _sloping(numbers)
    return advice if numbers.ofl_cv is None else replace(advice, ofl_se=numbers.ofl_cv * advice.ofl)


def abc_by(rule: Mapping[str, Any], ofl: float, ofl_se: float | None) -> float:
    abc = validate(AbcRule, dict(rule), Place("abc")).abc(ofl, ofl_se)
    if abc is None:
        raise InputError("needs the OFL's standard error or CV", field=rule["type"])
    return abc


def _average_catch(numbers: OflNumbers) -> Advice:
    ofl, how = fmean(numbers.catches), f"the mean catch of {so_many(len(numbers.catches), 'year')}"
    return Advice(
        numbers.year, "5", ofl, None, steps=(Step("OFL", ofl, numbers.biomass_unit, how),)
    )


def _sloping(numbers: OflNumbers) -> Advice:
    # Tiers 3 and 4 share the sloping rule, and their reference points are given here.
    slope = numbers.model_dump(include={"alpha", "beta"}, exclude_none=True)
    rule, unit = validate(ControlRule, {"type": "tier3", **slope}, _PLACE), numbers.biomass_unit
    is_tier_3 = numbers.tier == 3
    f_msy = numbers.f_msy if is_tier_3 else numbers.gamma * numbers.natural_mortality
    status = numbers.mmb / numbers.b_msy
    level = rule.level(status)
    f_ofl = f_msy * float(rule.share_of_f_msy(level, status))
    biomass = numbers.mmb if numbers.exploitable_biomass is None else numbers.exploitable_biomass
    ofl = biomass * abs(math.expm1(-f_ofl))
    return Advice(
        year=numbers.year,
        tier=f"{numbers.tier}{level}",
        ofl=ofl,
        abc=None,
        b_msy=numbers.b_msy,
        msst=MSST_SHARE_OF_B_MSY * numbers.b_msy,
        mmb=numbers.mmb,
        status=status,
        f_msy=f_msy,
        f_ofl=f_ofl,
        steps=(
            Step("Status", status, how="MMB / B_MSY, with no catch taken from MMB"),
            Step("F_MSY", f_msy, "per year", "as given" if is_tier_3 else "gamma x M"),
            Step("F_OFL", f_ofl, "per year", f"level {level}"),
            Step("Exploitable biomass", biomass, unit),
            Step("OFL", ofl, unit, "exploitable biomass x (1 - exp(-F_OFL))"),
        ),
    )
