"""Advice that lies far outside the stock's own history."""

from collections.abc import Iterator

from lithodes.kinds.management import Management
from lithodes.results import Assessment, Finding
from lithodes.results.tables import figure
from lithodes.stocks.slips.history import severity_if

OUTSIDE_HISTORY = "advice_outside_history"

_TIMES_HIGHEST_MMB = 1.6
_TIMES_LOWEST_MMB = 2.5
_TIMES_LAST_OFL = 2.5
_TIMES_HIGHEST_CATCH = 3.0
_YEARS_BEFORE = 3
_ABSURD = 3.0


def beyond_history(
    result: Assessment, management: Management, highest_catch: float | None = None
) -> Iterator[Finding]:
    """This serves any model."""
    if (advice := result.advice) is None:
        return
    unit, limits = result.biomass_unit, []
    # The newest years rest on the same rows as the advice.
    if (earlier := [one.value for one in result.mmb[:-_YEARS_BEFORE]]) and advice.mmb:
        mmb, before = ("The MMB", advice.mmb), f"before {result.mmb[-_YEARS_BEFORE].year}"
        limits.append((*mmb, f"its highest {before}", max(earlier), _TIMES_HIGHEST_MMB))
        limits.append((*mmb, f"its lowest {before}", min(earlier), 1 / _TIMES_LOWEST_MMB))
    ofl = ("The OFL", advice.ofl)
    if highest_catch:
        limits.append((*ofl, "the highest catch ever taken", highest_catch, _TIMES_HIGHEST_CATCH))
    if (last := management.previous_ofl.get(advice.year - 1)) and advice.ofl:
        was = (f"that of {advice.year - 1}", last)
        limits += [(*ofl, *was, _TIMES_LAST_OFL), (*ofl, *was, 1 / _TIMES_LAST_OFL)]
    for what, value, against, past, limit in limits:
        if past > 0 and (excess := (value / past / limit) ** (1 if limit > 1 else -1)) > 1:
            side = f"over {limit:g} times" if limit > 1 else f"under {limit:.0%} of"
            said = f"{what} for {advice.year}, {figure(value, 4)} {unit}, is {side} {against}."
            yield Finding(OUTSIDE_HISTORY, severity_if(excess > _ABSURD), said)
