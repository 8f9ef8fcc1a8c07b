"""The tests for an overfished stock and for overfishing."""

from lithodes.kinds.management import Management
from lithodes.results import Assessment, Determination

_NOR = "nor has the history table."


def is_overfished(mmb: float | None, msst: float | None, management: Management) -> bool | None:
    if mmb is None or msst is None:
        return None
    return mmb <= msst if management.overfished_at_msst else mmb < msst


def determine(result: Assessment, management: Management) -> Determination | None:
    """Judge the year just ended. Overfishing compares catches, not F."""
    if result.advice is None:
        return None
    year, msst = result.advice.year - 1, result.advice.msst
    mmb = next((one.value for one in result.mmb if one.year == year), None)
    overfished = is_overfished(mmb, msst, management)
    catch, ofl = management.total_catch.get(year), management.previous_ofl.get(year)
    if catch is None and result.determination:
        catch = result.determination.total_catch
    overfishing = None if catch is None or ofl is None else catch > ofl
    return Determination(year, overfished, overfishing, catch, ofl)


def notes_on(tests: Determination | None, management: Management) -> list[str]:
    if tests is None or not management.previous_ofl:
        return []
    if tests.ofl is None:
        return [f"Overfishing is not judged: management.previous_ofl has no {tests.year}, {_NOR}"]
    if tests.total_catch is None:
        return [f"Overfishing is not judged: management.total_catch has no {tests.year}, {_NOR}"]
    is_given = tests.year in management.total_catch
    return [] if is_given else [f"The total catch of {tests.year} is the model's estimate."]
