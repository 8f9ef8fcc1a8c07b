"""What can be said against any advice, whatever model gave it."""

from lithodes.results import Advice, Finding


def zero_ofl(advice: Advice | None) -> list[Finding]:
    if advice is None or advice.ofl > 0:
        return []
    message = (
        "The OFL is zero because it leaves out bycatch, so one crab killed in any fishery would be "
        "overfishing. The rule closes only the directed fishery. Count the bycatch: as a fleet, or "
        "for a survey stock with advice.bycatch."
    )
    return [Finding("ofl_leaves_out_bycatch", "serious", message)]


def abc_above_maximum(advice: Advice) -> list[Finding]:
    if advice.abc is None or advice.max_abc is None or advice.abc <= advice.max_abc:
        return []
    return [Finding("abc_above_maximum", "doubt", "The ABC is above the maximum that P* allows.")]
