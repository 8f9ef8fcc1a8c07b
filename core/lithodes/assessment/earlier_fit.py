"""The fit that GMACS left in a stock's folder, set beside our own mathematics."""

from lithodes.engine.model import Model, Recording
from lithodes.errors import InputError, Place
from lithodes.gmacs.par_file import ParStarts
from lithodes.maths import Array
from lithodes.results import Finding

# The two programs agree within 0.01 on the accepted assessments.
_SAME_OBJECTIVE = 0.05


def earlier_estimates(model: Recording) -> Array | None:
    """Those of the folder's `gmacs.par`, if it has one with this model's parameters."""
    earlier = model.stock.earlier_fit
    if earlier is None:
        return None
    try:
        return model.space.start_from(ParStarts(Place(earlier.file), entries=earlier.entries))[0]
    except InputError:
        return None


def reproduces_earlier_fit(model: Recording) -> bool:
    earlier, x = model.stock.earlier_fit, earlier_estimates(model)
    if earlier is None or x is None:
        return False
    return abs(model.objective_at(x) - earlier.objective) < _SAME_OBJECTIVE


def about_earlier_fit(model: Model, minimum: float | None) -> list[Finding]:
    """Only a note, since authors edit their files and leave the old output beside them."""
    earlier = model.stock.earlier_fit
    if earlier is None:
        return []
    if (x := earlier_estimates(model)) is not None:
        ours, where = float(model.objective.terms(x).sum()), "at its estimates"
        reason = "It is probably left from other data or settings"
    elif minimum is not None and not earlier.entries:
        ours, where = minimum, "at our minimum"
        reason = "That run found another minimum, or had other data or settings"
    else:
        return []
    if abs(ours - earlier.objective) < _SAME_OBJECTIVE:
        return []
    both = f"an objective of {earlier.objective:.2f}, and ours {where} is {ours:.2f}"
    return [Finding("gmacs_run_differs", "note", f"{earlier.file} has {both}. {reason}.")]
