"""The directed fishery's totals for the whole season, from its catch rates to date."""

from dataclasses import dataclass
from typing import NamedTuple

from lithodes.errors import InputError, Place
from lithodes.files.columns import Columns
from lithodes.kinds.strategy import Worksheet
from lithodes.management.season.settings import SeasonSettings

_MALES = ("legal", "sublegal")


class Amount(NamedTuple):
    crab: float
    pounds: float


@dataclass(frozen=True)
class Totals:
    retained: Amount
    caught: dict[str, Amount]
    """By sex, retained or not. Empty without observers."""


def _sum(table: Columns, column: str, needed: bool = True) -> float:
    total = float(table.amounts(column).sum())
    if needed and not total:
        raise InputError("adds up to zero, so it gives no rate", Place(table.file), column)
    return total


def require_weighed(table: Columns) -> None:
    """A zero typed for an unknown count or weight would shift the mean weight."""
    for crab in ("retained", *_MALES, "female"):
        if crab in table and (pounds := f"{crab}_lb") in table:
            agree = (table.amounts(crab) > 0) == (table.amounts(pounds) > 0)
            table.require(agree, pounds, f"should be zero just when {crab} is")


def season_totals(
    landings: Columns,
    observer: Columns | None,
    settings: SeasonSettings,
    reserved_lb: float,
    sheet: Worksheet,
) -> Totals:
    """The TAC will be taken, and the rest of the season will fish as it has so far."""
    landings = landings.with_counts(["pot_lifts", "retained"])
    require_weighed(landings)
    crab, landed = _sum(landings, "retained"), _sum(landings, "retained_lb")
    pounds = sheet.add(
        "Retained catch",
        max(settings.tac_lb + reserved_lb, landed),
        "lb",
        "the TAC and any reserved catch, or the landings if they are more",
    )
    if observer is not None:
        observer = observer.with_counts(["pot_lifts", *_MALES, "female"])
        require_weighed(observer)
    if settings.mean_weight == "landings":
        weight = sheet.add("Mean weight", landed / crab, "lb", "of the crab landed")
    elif observer is None:
        raise InputError('mean_weight = "observer" needs an observer table', Place(landings.file))
    else:
        weight = _sum(observer, "legal_lb") / _sum(observer, "legal")
        sheet.add("Mean weight", weight, "lb", "of the legal males sampled")
    retained = Amount(sheet.add("Retained crab", pounds / weight, "crab"), pounds)
    cpue = sheet.add("Retained CPUE", crab / _sum(landings, "pot_lifts"), "crab per pot lift")
    effort = sheet.add("Effort", retained.crab / cpue, "pot lifts", "retained crab / CPUE")
    if observer is None:
        return Totals(retained, {})
    raised = effort / _sum(observer, "pot_lifts")
    caught = {}
    for sex, groups in {"male": _MALES, "female": ("female",)}.items():
        if sex == "female" and "female" not in observer:
            continue
        crab, pounds = (
            raised * sum(_sum(observer, group + unit, needed=False) for group in groups)
            for unit in ("", "_lb")
        )
        sheet.add(f"Total catch of {sex}s", crab, "crab", "observer CPUE x effort")
        sheet.add(f"Total catch of {sex}s, in pounds", pounds, "lb")
        caught[sex] = Amount(crab, pounds)
    return Totals(retained, caught)
