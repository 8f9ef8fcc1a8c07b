"""The TAC of one population, step by step."""

import math
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from typing import Any

import numpy as np

from lithodes.kinds.model import Assessed
from lithodes.kinds.strategy import Worksheet
from lithodes.management.abc_cap import Claim, outside_tac
from lithodes.management.choice import choose_strategy
from lithodes.management.results import Share, Tac
from lithodes.results import Advice, Finding
from lithodes.spelling import so_many

MAY_SET_LESS = (
    "This is the strategy's figure, and not an announced TAC. The department must also weigh the "
    "reliability of the estimates and the manageability of the fishery, and may set less."
)


def over_the_abc() -> Finding:
    message = "With discards and bycatch, this TAC would take more than the ABC."
    return Finding("tac_above_abc", "serious", message)


class OneTac:
    """The strategy's figure comes first, since the cap may depend on that of other areas."""

    def __init__(self, assessed: Assessed, advice: Advice, asked: Mapping[str, Any]) -> None:
        self._assessed, self._advice = assessed, advice
        self._unit = assessed.result.biomass_unit
        self._strategy, notes = choose_strategy(assessed.stock, asked)
        self._sheet = sheet = Worksheet(notes=notes)
        abundance = assessed.stock.settings.final_abundance(assessed)
        self._units = abundance.units
        with self._faults():
            given = self._strategy.tac(abundance, sheet)
            if given is None or np.size(given) != 1:
                raise ValueError(f"its function tac should return one number, not {given}")
            tac = float(given)
            if not 0 <= tac < math.inf:
                raise ValueError(f"it gave a TAC of {tac}")
            self.claim = self._claim(tac)
        if not sheet.says_unconfirmed:
            sheet.unconfirmed(f"the whole rule, as {self._strategy.name} does not name its source")

    @contextmanager
    def _faults(self) -> Iterator[None]:
        try:
            yield
        except ValueError as failure:
            name = f"strategy {self._strategy.name}"
            raise self._assessed.stock.fault(name, str(failure)) from None

    def _claim(self, tac: float) -> Claim:
        settings = self._assessed.stock.settings
        advice, sheet, unit, management = self._advice, self._sheet, self._unit, settings.management
        if advice.abc is None:
            return Claim(tac, None, 0.0, 1.0, management)
        sheet.add("ABC", advice.abc, unit)
        dead, other, others, outside = advice.ofl, 0.0, [], None
        retained = dead if advice.retained_ofl is None else advice.retained_ofl
        if advice.fleets:
            governed = management.tac_fleets(settings.advice_rules().directed_fleets)
            dead = sum(one.ofl for one in advice.fleets if one.fleet in governed)
            retained = sum(one.retained for one in advice.fleets if one.fleet in governed)
            outside = outside_tac(self._assessed)
            named = (*governed, *(outside.fleets if outside else ()))
            others = [one.fleet for one in advice.fleets if one.fleet not in named]
            other = math.fsum(one.ofl for one in advice.fleets if one.fleet in others)
        how = f"at F_OFL: {', '.join(others) or 'none'}"
        sheet.add("Other fleets' dead catch", other, unit, how)
        if outside:
            recent = so_many(management.recent_years, "year")
            how = f"mean of the last {recent}: {', '.join(outside.fleets)}"
            other += sheet.add("Recent catch outside the TAC", outside.recent_dead, unit, how)
        how = "of the directed fleets' dead catch at F_OFL"
        share = sheet.add("Retained share", retained / dead if dead else 0.0, how=how)
        if management.reserved_catch:
            sheet.add("Reserved catch", management.reserved_catch, unit)
        return Claim(tac, advice.abc, other, share, management)

    def _explain(self, tac: float, shares_abc: bool) -> str:
        """How the TAC stands to the strategy's figure."""
        claim, sheet, unit = self.claim, self._sheet, self._unit
        if claim.abc is None:
            message = "There is no ABC, so nothing shows that this TAC is under it."
            sheet.findings.append(Finding("no_abc", "doubt", message))
            return ""
        how = "(ABC - other catch) x retained share - reserved catch"
        how += "; it is the whole stock's ABC that binds" if shares_abc else ""
        room = sheet.add("Most that fits under the ABC", claim.room, unit, how)
        if tac > room and shares_abc:
            is_over_ofl = claim.dead(tac) > self._advice.ofl
            message = (
                f"This TAC kills {claim.dead(tac):,.5g} {unit}, more than this area adds to the "
                f"stock's {'OFL' if is_over_ofl else 'ABC'}. Only the sum of the areas is capped."
            )
            sheet.findings.append(
                Finding("area_above_its_share", "doubt" if is_over_ofl else "note", message)
            )
        elif tac > room:
            sheet.findings.append(over_the_abc())
            return "the strategy's; cap_at_abc is off"
        if tac < claim.tac:
            message = (
                f"The strategy gives {claim.tac:,.5g} {unit}, which the ABC cuts to {tac:,.5g}."
            )
            sheet.findings.append(Finding("tac_capped", "note", message))
            return "capped at the ABC"
        return "the strategy's" if shares_abc else "the strategy's, which fits"

    def _shares(self, tac: float) -> Iterator[Share]:
        """Areas under one ABC all lose the same share of their TAC."""
        sheet = self._sheet
        if not sheet.areas:
            yield from (Share(*one) for one in self._strategy.allocation(tac).items())
        for area, uncapped in sheet.areas.items():
            own = float(uncapped) * tac / self.claim.tac if tac else 0.0
            sheet.add(f"{area}: TAC", own, self._unit, "its share of the sum")
            for holder, catch in self._strategy.allocation(own).items():
                yield Share(f"{area} {holder}", catch)
            if self.claim.tac and not uncapped:
                message = f"{area}: {self._closed()}"
                sheet.findings.append(Finding("area_closed", "doubt", message))

    def _closed(self) -> str:
        return f"The fishery is closed under {self._strategy.name}; the steps show why."

    def result(self, tac: float, shares_abc: bool) -> Tac:
        result, sheet, pounds = self._assessed.result, self._sheet, None
        sheet.add("TAC", tac, self._unit, self._explain(tac, shares_abc))
        with self._faults():
            shares = tuple(self._shares(tac))
        with suppress(ValueError):
            pounds = sheet.add("TAC in pounds", tac * self._units.pounds(), "lb")
            sheet.findings += self._units.findings
        if not self.claim.tac:
            sheet.findings.append(Finding("fishery_closed", "doubt", self._closed()))
        return Tac(
            rests_on=result,
            stock=result.stock,
            simulated=result.simulated,
            converged=result.converged,
            year=self._advice.year,
            strategy=str(self._strategy.name),
            tac=tac,
            unit=self._unit,
            tac_lb=pounds,
            uncapped_tac=self.claim.tac,
            ofl=self._advice.ofl,
            abc=self._advice.abc,
            allocation=shares,
            steps=tuple(sheet.steps),
            findings=(*result.findings, *sheet.findings),
            notes=(*sheet.notes, MAY_SET_LESS, *result.notes),
        )
