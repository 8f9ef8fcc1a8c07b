"""The total allowable catch: a state harvest strategy, held under the ABC, and shared out."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any

from lithodes.errors import InputError
from lithodes.kinds.advice_rules import AdviceRules
from lithodes.kinds.model import Ability, Assessed, AssessmentModel, Stock, stock_cannot
from lithodes.kinds.strategy import Worksheet
from lithodes.management.abc_cap import Claim, Names, capped, has_one_abc
from lithodes.management.choice import asked_of_part, choose_strategy
from lithodes.management.one_tac import MAY_SET_LESS, OneTac, over_the_abc
from lithodes.management.results import Share, Tac
from lithodes.results import Advice
from lithodes.spelling import UNKNOWN_NAME, did_you_mean


def require_advice(
    stock: Stock[AssessmentModel],
    purpose: str,
    strategy: Mapping[str, Any] | None,
    ability: Ability = "tac",
) -> None:
    """Refuse before the fit a model that cannot, or a stock with no OFL or no such strategy."""
    if not stock.settings.can(ability):
        raise stock_cannot(stock, purpose)
    for name, part in stock.parts.items():
        asked = strategy and asked_of_part(stock, name, strategy)
        try:
            require_advice(part, purpose, asked, ability)
        except InputError as fault:
            if fault.problem != UNKNOWN_NAME:
                raise
            # A misspelt part is taken for a key of every part's strategy.
            problem = UNKNOWN_NAME + did_you_mean(fault.field, stock.parts)
            raise InputError(problem, fault.place, fault.field) from None
    if stock.parts:
        return
    rules_of(stock, purpose)
    if strategy is not None:
        choose_strategy(stock, strategy, projected=ability == "project")


def rules_of(stock: Stock[AssessmentModel], purpose: str = "a TAC") -> AdviceRules:
    if rules := stock.settings.advice_rules():
        return rules
    raise stock.fault("advice", f"{purpose} needs this section")


def advice_of(assessed: Assessed) -> Advice:
    if assessed.result.advice is None:
        problem = " ".join(assessed.result.warnings)
        raise assessed.stock.fault("advice", f"the fit gave none. {problem}")
    return assessed.result.advice


def set_tac(assessed: Assessed, asked: Mapping[str, Any]) -> Tac:
    """`asked` changes the stock's strategy, as if written in its `[management.strategy]`."""
    each = dict(_worked_out(assessed, asked, ()))
    tacs = capped(assessed, {names: one.claim for names, one in each.items()})

    def result(part: Assessed, names: Names, shares_abc: bool) -> Tac:
        if not part.parts:
            return each[names].result(float(tacs[names]), shares_abc)
        has_the_abc = has_one_abc(part) and advice_of(part).abc is not None and not shares_abc
        parts = {
            name: result(one, (*names, name), shares_abc or has_the_abc)
            for name, one in part.parts.items()
        }
        sheet, own = Worksheet(), [key for key in each if key[: len(names)] == names]
        if has_the_abc:
            _about_one_abc(part, [(each[key].claim, tacs[key]) for key in own], sheet)
        return _added(part, parts, sheet)

    return result(assessed, (), False)


def _worked_out(
    assessed: Assessed, asked: Mapping[str, Any], names: Names
) -> Iterator[tuple[Names, OneTac]]:
    if not assessed.parts:
        yield names, OneTac(assessed, advice_of(assessed), asked)
    for name, part in assessed.parts.items():
        yield from _worked_out(part, asked_of_part(assessed.stock, name, asked), (*names, name))


def _about_one_abc(
    assessed: Assessed, tacs: Sequence[tuple[Claim, float]], sheet: Worksheet
) -> None:
    unit, abc = assessed.result.biomass_unit, advice_of(assessed).abc or 0.0
    sheet.add("ABC", abc, unit, "one for the whole stock")
    wanted = math.fsum(claim.dead(claim.tac) for claim, _ in tacs)
    sheet.add("Dead catch under the strategies", wanted, unit, "with discards and other catch")
    dead = math.fsum(claim.dead(tac) for claim, tac in tacs)
    how = "TACs that do not fit all lose the same share"
    sheet.add("Dead catch under the TACs", dead, unit, how)
    is_fished = any(tac for _, tac in tacs)
    if is_fished and dead > abc and not math.isclose(dead, abc):
        sheet.findings.append(over_the_abc())


def _added(assessed: Assessed, parts: Mapping[str, Tac], sheet: Worksheet) -> Tac:
    result, advice, each = assessed.result, advice_of(assessed), tuple(parts.values())
    tac, pounds = math.fsum(one.tac for one in each), [one.tac_lb for one in each]
    shares: dict[str, float] = defaultdict(float)
    for one in each:
        for share in one.allocation:
            shares[share.holder] += share.catch
    steps = [
        replace(step, name=f"{name}: {step.name}")
        for name, part in parts.items()
        for step in part.steps
    ]
    sheet.add("TAC", tac, result.biomass_unit, "the sum of the parts")
    notes = ((name, one) for name, part in parts.items() for one in part.notes)
    return Tac(
        rests_on=result,
        stock=result.stock,
        simulated=result.simulated,
        converged=result.converged,
        year=advice.year,
        strategy=" + ".join(one.strategy for one in each),
        tac=tac,
        unit=result.biomass_unit,
        tac_lb=None if None in pounds else math.fsum(one or 0.0 for one in pounds),
        uncapped_tac=math.fsum(one.uncapped_tac for one in each),
        ofl=advice.ofl,
        abc=advice.abc,
        allocation=tuple(Share(*share) for share in shares.items()),
        steps=(*steps, *sheet.steps),
        findings=(
            *(one.about(name) for name, part in parts.items() for one in part.findings),
            *result.findings,
            *sheet.findings,
        ),
        notes=(*(f"{name}: {one}" for name, one in notes if one != MAY_SET_LESS), MAY_SET_LESS),
        parts=each,
    )
