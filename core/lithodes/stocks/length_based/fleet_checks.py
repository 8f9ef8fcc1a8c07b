"""Checks of the curves that fleets borrow from each other."""

from typing import get_args

from lithodes.spelling import not_among
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.vocabulary import Role, Sex


def check_fleets(stock: LengthBasedStock) -> None:
    fleets = stock.settings.fleets
    for name, fleet in fleets.items():
        for_females = [key for key in sorted(fleet.model_fields_set) if "female" in key]
        if fleet.fishing and fleet.fishing.female_deviations:
            for_females.append("fishing.female_deviations")
        if for_females and not stock.settings.female:
            problem = f"there are curves for females, and no females: {', '.join(for_females)}"
            raise stock.fault(f"fleets.{name}", problem)
        for sex in stock.settings.sexes:
            for role in get_args(Role):
                _check_lender(stock, name, role, sex)
        trail = [name]
        while (outer := fleets[trail[-1]].within) is not None:
            if outer in trail or outer not in fleets:
                problem = "goes round in a circle" if outer in trail else not_among(outer, fleets)
                raise stock.fault(f"fleets.{trail[-1]}.within", problem)
            trail.append(outer)


def _check_lender(stock: LengthBasedStock, name: str, role: Role, sex: Sex) -> None:
    fleets = stock.settings.fleets
    lender = fleets[name].curve(role, sex)
    owners = [
        other for other in fleets if not isinstance(fleets[other].curve(role, sex), str | None)
    ]
    if isinstance(lender, str) and lender not in owners:
        is_own = sex == "female" and getattr(fleets[name], f"female_{role}_of")
        setting = f"fleets.{name}.{'female_' if is_own else ''}{role}_of"
        raise stock.fault(setting, not_among(lender, owners))
