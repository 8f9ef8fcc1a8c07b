"""The control rule and the years that it averages."""

from typing import Any

from lithodes.gmacs.convert.advice import AVERAGED
from lithodes.gmacs.export.catches import handling_mortality
from lithodes.gmacs.export.context import YEARS_PROJECTED, Export
from lithodes.gmacs.export.reference_years import gear_years, growth_year
from lithodes.gmacs.export.text import Text
from lithodes.gmacs.projection_file import RECRUITMENT, REFERENCE_YEARS, RULE
from lithodes.gmacs.versions import Layout
from lithodes.kinds.settings import each_span
from lithodes.stocks.length_based.advice import AdviceSettings
from lithodes.stocks.length_based.lookups import fishing_seasons

_USUAL_RULE = dict(zip(RULE, (0.35, 3, 0.1, 0.25, 1.0, 1.0, 0), strict=True))


def projection_file(work: Export) -> Text:
    advice, every = work.settings.advice, work.settings.population.years
    years = dict.fromkeys(REFERENCE_YEARS, (work.last_year, work.last_year))
    years["recruitment"] = every
    rule, directed = _USUAL_RULE, tuple(fishing_seasons(work.stock))
    if advice:
        years |= {
            theirs: own for ours, theirs in AVERAGED.items() if (own := getattr(advice, ours))
        }
        rule, directed = rule | _rule(work, advice), advice.directed_fleets
        spans = each_span(getattr(advice.rule, "b_msy_years", years["recruitment"]))
        years["recruitment"] = spans[0]
        if len(spans) > 1 or spans[0][1] > work.last_year:
            work.refuse("advice.rule.b_msy_years", "GMACS takes one span of fitted years")
        years["selectivity"] = gear_years(work, years["selectivity"])
        years["growth"] = (growth_year(work, advice),) * 2
        _check(work, advice)
    else:
        work.note("The stock has no advice section, so GMACS's reference points are switched off.")
    years["sex ratio"] = years["recruitment"]

    def write_years() -> None:
        for name, columns in REFERENCE_YEARS.items():
            text.line(years[name][: len(columns)], f"{' and '.join(columns)}: {name}")

    text = work.new_file("reference points and projections")
    text.heading("Reference points")
    text.line([0], "compute MSY")
    if work.layout.since(Layout.ECONOMIC_YIELD):
        text.line([0], "compute MEY")
    text.comment(f"A column for each fleet: {' '.join(work.fleet_words)}")
    text.line([name not in directed for name in work.fleets], "0 if the rule scales its F")
    write_years()
    text.each(rule, RULE)
    text.heading("Projections from MCMC draws. They have no bearing on the OFL, so set your own")
    if not work.layout.since(Layout.DIMENSIONS_FIRST):
        text.line([work.last_year + YEARS_PROJECTED], "last year")
    text.each({"type: 1 is constant F": 1, "number of strategies": 1, "F of each": 0})
    text.each({"bycatch goes on": 1, "replicates": 1, "fixed B_MSY, or below 0 for none": -1})
    write_years()
    text.each(dict(zip(RECRUITMENT, (1, 1, *years["recruitment"], 1, 0.6, 0, 0), strict=True)))
    text.each({"apply the control rule": 1, "apply the state's strategy": 0})
    text.each({"number of its parameters": 0, "most draws": 10_000, "full diagnostics": 0})
    text.end()
    return text


def _rule(work: Export, advice: AdviceSettings) -> dict[str, float]:
    own: Any = advice.rule
    found = {"ABC multiplier": 1 - getattr(advice.abc, "buffer", 0.0)}
    if advice.abc.name != "buffer":
        work.refuse("advice.abc", f"GMACS has only a buffer, not {advice.abc.name}")
    if own.name not in ("tier3", "tier4"):
        work.refuse("advice.rule", f"GMACS has only tier3 and tier4, not {own.name}")
        return found
    found |= {"tier": int(own.tier), "alpha": own.alpha, "beta": own.beta}
    if own.name == "tier3":
        return found | {"target SPR": own.spr}
    if own.b_msy_share != 1:
        work.refuse("advice.rule.b_msy_share", "GMACS has no such setting")
    return found | {"gamma": own.gamma}


def _check(work: Export, advice: AdviceSettings) -> None:
    if advice.two_seasons:
        work.refuse("advice.two_seasons", "GMACS has no such setting")
    if advice.f_shares and len(advice.f_shares) > 1:
        work.refuse("advice.f_shares", "GMACS divides F in proportion to the fleets' mean F")
    fished, handling = fishing_seasons(work.stock), handling_mortality(work)
    theirs = "swapped" if work.version.swaps_catch_equations else "balanced"
    # The two are the same where every discard dies.
    if advice.catch_equation != theirs and any(
        rate < 1 for (fleet, _), rate in handling.items() if fleet in fished
    ):
        reason = f'set it to "{theirs}", which is how that version works out the OFL'
        work.refuse("advice.catch_equation", reason)
