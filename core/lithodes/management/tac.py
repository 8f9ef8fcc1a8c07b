"""The total allowable catch: a state harvest strategy, held under the ABC, and shared out."""

import math
from collections import defaultdict
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np

from lithodes.kinds.advice_rules import AdviceRules
from lithodes.kinds.management import Management
from lithodes.kinds.model import Ability, Assessed, AssessmentModel, Stock, stock_cannot
from lithodes.kinds.strategy import Worksheet
from lithodes.management.choice import asked_of_part, choose_strategy
from lithodes.management.results import Share, Tac
from lithodes.maths import Value
from lithodes.results import Advice, Finding, Step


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
        require_advice(part, purpose, strategy and asked_of_part(stock, name, strategy), ability)
    if stock.parts:
        return
    rules_of(stock, purpose)
    if strategy is not None:
        choose_strategy(stock, strategy)


def rules_of(stock: Stock[AssessmentModel], purpose: str = "a TAC") -> AdviceRules:
    if rules := stock.settings.advice_rules():
        return rules
    raise stock.fault("advice", f"{purpose} needs this section")


def advice_of(assessed: Assessed) -> Advice:
    if assessed.result.advice is None:
        problem = " ".join(assessed.result.warnings)
        raise assessed.stock.fault("advice", f"the fit gave none. {problem}")
    return assessed.result.advice


def room_under_abc(
    abc: Value, other_dead: Value, retained_share: Value, management: Management
) -> Value:
    """The retained catch that, with its dead discards and the other fleets' catch, is the ABC."""
    return np.maximum((abc - other_dead) * retained_share - management.reserved_catch, 0.0)


def set_tac(assessed: Assessed, asked: Mapping[str, Any]) -> Tac:
    """`asked` changes the stock's strategy, as if written in its `[management.strategy]`."""
    if assessed.parts:
        parts = {
            name: set_tac(part, asked_of_part(assessed.stock, name, asked))
            for name, part in assessed.parts.items()
        }
        return _added(assessed, parts)
    stock, result = assessed.stock, assessed.result
    advice, unit = advice_of(assessed), result.biomass_unit
    strategy, notes = choose_strategy(stock, asked)
    abundance = stock.settings.final_abundance(assessed)
    sheet = Worksheet(notes=notes)
    try:
        uncapped = float(strategy.tac(abundance, sheet))
        if not 0 <= uncapped < math.inf:
            raise ValueError(f"it gave a TAC of {uncapped}")
        tac = _capped(uncapped, assessed, sheet)
        shares = strategy.allocation(tac)
    except ValueError as failure:
        raise stock.fault(f"strategy {strategy.name}", str(failure)) from None
    pounds = None
    with suppress(ValueError):
        pounds = sheet.add("TAC in pounds", tac * abundance.units.pounds(), "lb")
        sheet.findings += abundance.units.findings
    if not uncapped:
        message = f"The fishery is closed under {strategy.name}; the steps show why."
        sheet.findings.append(Finding("fishery_closed", "doubt", message))
    return Tac(
        rests_on=result,
        stock=result.stock,
        simulated=result.simulated,
        converged=result.converged,
        year=advice.year,
        strategy=str(strategy.name),
        tac=tac,
        unit=unit,
        tac_lb=pounds,
        uncapped_tac=uncapped,
        ofl=advice.ofl,
        abc=advice.abc,
        allocation=tuple(Share(*share) for share in shares.items()),
        steps=tuple(sheet.steps),
        findings=(*result.findings, *sheet.findings),
        notes=(*sheet.notes, *result.notes),
    )


def _capped(tac: float, assessed: Assessed, sheet: Worksheet) -> float:
    settings, advice = assessed.stock.settings, advice_of(assessed)
    management, unit = settings.management, assessed.result.biomass_unit
    if advice.abc is None:
        message = "There is no ABC, so nothing shows that this TAC is under it."
        sheet.findings.append(Finding("no_abc", "doubt", message))
        return float(sheet.add("TAC", tac, unit))
    dead, retained, others = _directed_catch(assessed.stock, advice)
    sheet.add("ABC", advice.abc, unit)
    other = sheet.add("Other fleets' dead catch", advice.ofl - dead, unit, f"at F_OFL: {others}")
    share = sheet.add(
        "Retained share",
        retained / dead if dead else 0.0,
        how="of the directed fleets' dead catch at F_OFL",
    )
    if management.reserved_catch:
        sheet.add("Reserved catch", management.reserved_catch, unit)
    room = sheet.add(
        "Most that fits under the ABC",
        room_under_abc(advice.abc, other, share, management),
        unit,
        "(ABC - other fleets) x retained share - reserved catch",
    )
    if tac <= room:
        return float(sheet.add("TAC", tac, unit, "the strategy's, which fits"))
    if management.cap_at_abc:
        message = f"The strategy gives {tac:,.5g} {unit}, which the ABC cuts to {room:,.5g}."
        sheet.findings.append(Finding("tac_capped", "note", message))
        return float(sheet.add("TAC", room, unit, "capped at the ABC"))
    message = "With discards and bycatch, this TAC would take more than the ABC."
    sheet.findings.append(Finding("tac_above_abc", "serious", message))
    return float(sheet.add("TAC", tac, unit, "the strategy's; cap_at_abc is off"))


def _directed_catch(stock: Stock[AssessmentModel], advice: Advice) -> tuple[float, float, str]:
    """At F_OFL, what the TAC's fleets kill and retain; and the names of the other fleets."""
    if not advice.fleets:
        retained = advice.ofl if advice.retained_ofl is None else advice.retained_ofl
        return advice.ofl, retained, "none"
    governed = stock.settings.management.tac_fleets(rules_of(stock).directed_fleets)
    directed = [one for one in advice.fleets if one.fleet in governed]
    others = ", ".join(one.fleet for one in advice.fleets if one.fleet not in governed) or "none"
    return sum(one.ofl for one in directed), sum(one.retained for one in directed), others


def _added(assessed: Assessed, parts: Mapping[str, Tac]) -> Tac:
    """Each part is held under its own ABC, so the whole is under the sum."""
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
        steps=(*steps, Step("TAC", tac, result.biomass_unit, "the sum of the parts")),
        findings=(
            *(one.about(name) for name, part in parts.items() for one in part.findings),
            *result.findings,
        ),
        notes=tuple(f"{name}: {one}" for name, part in parts.items() for one in part.notes),
        parts=each,
    )
