"""The assessment model of a stock made of others."""

import posixpath
from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, ClassVar, Literal, Self

from pydantic import Field

from lithodes.assessment.any_model import assess_stock
from lithodes.assessment.combined.pooling import pooled_advice
from lithodes.assessment.combined.sums import summed_advice, summed_result
from lithodes.errors import InputError
from lithodes.fitting.progress import Progress, quietly
from lithodes.kinds import ControlRule, Starts
from lithodes.kinds.model import Ability, Assessed, AssessmentModel, Stock
from lithodes.kinds.searching import Searching, SearchMode
from lithodes.kinds.settings import Name
from lithodes.kinds.validation import Row
from lithodes.results import Advice, Assessment
from lithodes.stocks.history.as_set import summed_by_year
from lithodes.stocks.length_based.settings import is_length_based

MAX_PARTS = 20

_ABOUT_THE_WHOLE = {"previous_ofl", "total_catch", "overfished_at_msst", "cap_on", "calendar_years"}


class CombinedModel(AssessmentModel):
    """Sub-stocks assessed apart, with their advice summed or set by their pooled status."""

    tables: ClassVar[tuple[type[Row], ...]] = ()

    parts: Annotated[dict[Name, str], Field(min_length=2, max_length=MAX_PARTS)]
    """Each part's bundled stock, stock folder or GMACS folder, under a name of your choosing. They
    must share their unit of biomass and their last year."""
    combine: Literal["summed", "pooled"] = "summed"
    """With `summed`, each part's F_OFL follows its own status. With `pooled`, it follows the sum of
    MMB over the sum of B_MSY, and the parts must be length-based. Either way, their OFLs and ABCs
    are added."""

    def part_references(self) -> Mapping[str, str]:
        return self.parts

    def check(self, stock: Stock[Self]) -> None:
        if keys := sorted(self.management.model_fields_set - _ABOUT_THE_WHOLE):
            raise stock.fault(f"management.{keys[0]}", "each part has its own TAC, so set it there")
        if len(set(map(posixpath.normpath, self.parts.values()))) < len(self.parts):
            raise stock.fault("parts", "one stock is named twice")
        for name, part in stock.parts.items():
            own = part.settings
            if own.units.biomass != self.units.biomass:
                problem = f"its biomass is in {own.units.biomass}, not {self.units.biomass}"
                raise stock.fault(f"parts.{name}", problem)
            has_rule = is_length_based(own) and own.advice
            if self.combine == "pooled" and not has_rule:
                problem = "a pooled status needs length-based parts, each with [advice]"
                raise stock.fault(f"parts.{name}", problem)

    def can(self, ability: Ability) -> bool:
        """A TAC and a projection are the sums of its parts', which are asked in their turn."""
        return ability != "peel"

    def landed_catch(self, stock: Stock[Self]) -> dict[int, float]:
        return summed_by_year([one.settings.landed_catch(one) for one in stock.parts.values()])

    def check_policy(self, stock: Stock[Self], policy: str) -> None:
        if policy == "catch":
            raise stock.fault("parts", "one catch cannot be divided among parts; project each")

    def assess(self, stock: Stock[Self], starts: Starts | None, fit: bool) -> Assessment:
        return self.assessed(stock, starts, fit).result

    def assessed(self, stock: Stock[Self], starts: Starts | None, fit: bool) -> Assessed:
        return self._of_parts(stock, starts, fit, "none", quietly)

    def searched(self, stock: Stock[Self], starts: Starts | None, searching: Searching) -> Assessed:
        return self._of_parts(stock, starts, True, searching.mode, searching.progress)

    def _of_parts(
        self,
        stock: Stock[Self],
        starts: Starts | None,
        fit: bool,
        search: SearchMode,
        progress: Progress,
    ) -> Assessed:
        parts = {
            name: assess_stock(part, starts and _starts_of(name, starts), fit, search, progress)
            for name, part in stock.parts.items()
        }
        return self.joined(stock, parts)

    def joined(self, stock: Stock[Self], parts: Mapping[str, Assessed]) -> Assessed:
        """The whole, from its parts' own assessments."""
        each = {name: part.result.advice for name, part in parts.items() if part.result.advice}
        if len({advice.year for advice in each.values()}) > 1:
            years = ", ".join(f"{name} for {advice.year}" for name, advice in each.items())
            raise stock.fault("parts", f"the advice is for different years: {years}")
        advice: Advice | None = None
        if len(each) == len(parts) and self.combine == "summed":
            advice = summed_advice(each, _shared_rule(stock))
        elif len(each) == len(parts):
            each, error = pooled_advice({name: one.fitted for name, one in parts.items()})
            parts = {
                name: replace(part, result=replace(part.result, advice=each[name]))
                for name, part in parts.items()
            }
            advice = replace(summed_advice(each, _shared_rule(stock)), ofl_se=error)
        results = {name: part.result for name, part in parts.items()}
        return Assessed(stock, summed_result(self, self.combine, results, advice), parts=parts)


def _starts_of(part: str, starts: Starts) -> Starts:
    prefix = f"{part}."
    own = {
        name.removeprefix(prefix): value
        for name, value in starts.by_name.items()
        if name.startswith(prefix)
    }
    if not own:
        problem = f"this file has no parameters of the part {part}, whose names begin {prefix}"
        raise InputError(problem, starts.place)
    return Starts(starts.place, own)


def _shared_rule(stock: Stock[AssessmentModel]) -> ControlRule | None:
    each = (part.settings.advice_rules() for part in stock.parts.values())
    rules = [one.rule for one in each if one]
    is_shared = len(rules) == len(stock.parts) and len({rule.tier for rule in rules}) == 1
    return rules[0] if is_shared else None
