"""Earlier assessments of a stock, as far as they can stand beside this one."""

from collections.abc import Iterable
from dataclasses import replace
from statistics import median

from lithodes.results import Assessment, Finding
from lithodes.results.earlier import Earlier, EarlierMmb
from lithodes.results.findings import doubts_units
from lithodes.units import kilograms_in

# No revision of a stock's past is as large as this, and most slips of unit are larger.
_ANOTHER_SCALE = 10.0


def last_mmb(result: Assessment) -> float | None:
    """At mating in the season just ended. Only a model with recruits follows the crab that far."""
    if not (result.advice and all(one.recruitment for one in result.parts or [result])):
        return None
    return next((one.value for one in result.mmb if one.year == result.advice.year - 1), None)


def earlier_of(label: str, result: Assessment) -> Earlier | None:
    """None if it gives no advice."""
    if (advice := result.advice) is None:
        return None
    if not (result.fitted or result.converged):
        label += ", not fitted"
    elif result.converged and result.serious_findings:
        label += ", which has a serious finding"
    return Earlier(
        label=label,
        stock=result.stock,
        year=advice.year,
        biomass_unit=result.biomass_unit,
        unit_in_doubt=doubts_units(result.findings),
        simulated=result.simulated,
        # The estimates of another program seldom pass our test of convergence.
        converged=result.converged or not result.fitted,
        ofl=advice.ofl,
        abc=advice.abc,
        msst=advice.msst,
        last_mmb=last_mmb(result),
        mmb=tuple(EarlierMmb(one.year, one.value) for one in result.mmb),
    )


def earlier_in(result: Assessment) -> tuple[Earlier, ...]:
    found: tuple[Earlier, ...] = vars(result)["earlier"]
    return found


def with_earlier(result: Assessment, given: Iterable[Earlier]) -> Assessment:
    """With those that suit it, in its unit, and a finding for each of the others."""
    kept, findings = [], []
    for one in given:
        try:
            kept.append(_suited(one, result))
        except ValueError as why:
            message = f"{one.label} is not shown as an earlier assessment: {why}."
            findings.append(Finding("earlier_left_out", "doubt", message))
            continue
        if one.stock != result.stock:
            message = f"{one.label} has another title, {one.stock!r}. Check that it is this stock."
            findings.append(Finding("earlier_other_title", "doubt", message))
    # Of two for one season, the later has the last word.
    in_order = tuple(sorted(kept, key=lambda one: one.year))
    return replace(result, earlier=in_order, findings=(*result.findings, *findings))


def _suited(one: Earlier, result: Assessment) -> Earlier:
    if result.advice and one.year >= result.advice.year:
        raise ValueError(f"its advice is for {one.year}, so set it beside this one with compare")
    if not one.converged:
        raise ValueError("its fit did not converge")
    if one.simulated and not result.simulated:
        raise ValueError("its data are simulated")
    factor = 1.0
    if one.biomass_unit != result.biomass_unit:
        factor = kilograms_in(one.biomass_unit) / kilograms_in(result.biomass_unit)
        is_doubted = doubts_units(result.findings)
        if factor != 1 and (one.unit_in_doubt or is_doubted):
            raise ValueError(
                f"it is in {one.biomass_unit!r} and this one in {result.biomass_unit!r}, and one "
                "of those labels is in doubt"
            )
    now = {own.year: own.value for own in result.mmb}
    ratios = [factor * was.value / now[was.year] for was in one.mmb if now.get(was.year)]
    if ratios and not 1 / _ANOTHER_SCALE < median(ratios) < _ANOTHER_SCALE:
        raise ValueError("its MMB is on another scale, so its unit or its stock is not the same")

    def scaled(value: float | None) -> float | None:
        return None if value is None else factor * value

    return replace(
        one,
        biomass_unit=result.biomass_unit,
        ofl=factor * one.ofl,
        abc=scaled(one.abc),
        tac=scaled(one.tac),
        msst=scaled(one.msst),
        last_mmb=scaled(one.last_mmb),
        mmb=tuple(EarlierMmb(was.year, factor * was.value) for was in one.mmb),
    )
