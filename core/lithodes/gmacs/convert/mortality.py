"""Natural mortality."""

from lithodes.gmacs.control_biology import Mortality
from lithodes.gmacs.convert import changes
from lithodes.gmacs.convert.context import Conversion, Table
from lithodes.gmacs.convert.population import groups
from lithodes.gmacs.tokens import Cell
from lithodes.stocks.length_based.vocabulary import Sex


def natural_mortality(work: Conversion, sex: Sex) -> Table:
    found = {}
    for at, (stage, given) in enumerate(
        zip(work.stages, work.control.biology.mortality, strict=True)
    ):
        if stage.sex == sex:
            setting = "immature_mortality" if stage.maturity == "immature" else "natural_mortality"
            found[setting] = _of_stage(work, given, at, f"{sex}.{setting}")
    return found


def _earlier_stage(work: Conversion, cell: Cell, position: int) -> str:
    """GMACS takes the number as that of a group, so shell conditions count too."""
    stage = groups(work)[cell.whole(1, position) - 1].stage
    if stage != work.stages[int(cell) - 1]:
        work.note(f"As in GMACS, natural mortality {cell:g} means that of {stage.name} crab.")
    return stage.name


def _of_stage(work: Conversion, given: Mortality, position: int, path: str) -> Table:
    controls, base = given.controls, given.base
    if base is None:
        if work.model.version.mirrors_mortality_by_stage:
            mirrored = work.stages[int(controls["mirror"]) - 1].name
        else:
            mirrored = _earlier_stage(work, controls["mirror"], position)
        return {"rate_of": mirrored, "changes_with": mirrored}
    table: Table = {}
    if controls["relative"].whole(0, position):
        table["rate_of"] = _earlier_stage(work, controls["relative"], position)
    key = "log_multiplier" if table else "rate"
    table[key] = work.number(base)
    if given.by_size:
        table["by_size"] = [
            {"from_size": work.class_size(first), key: work.number(line)}
            for first, line in zip(given.first_classes, given.by_size, strict=True)
        ]
    table |= _trend(work, given) | changes.changes(work, base, path, changes.RATE)
    if controls["mirror random walk"].whole(0, position):
        table["changes_with"] = _earlier_stage(work, controls["mirror random walk"], position)
    return table


def _trend(work: Conversion, given: Mortality) -> Table:
    if not given.spline:
        return {}
    if given.controls["block group"] or given.controls["environmental link"]:
        option = "a spline on M together with blocks or a link, whose parameters GMACS mixes up"
        raise given.controls["type"].unsupported(option)
    count = len(given.spline) // 2
    for line in given.spline[:count]:
        work.keep_unused(f"knot_{line.gmacs_name}", line)
    knots = [float(line.cells["initial value"]) for line in given.spline[:count]]
    return {"trend": {"knots": knots, "log_values": list(map(work.number, given.spline[count:]))}}
