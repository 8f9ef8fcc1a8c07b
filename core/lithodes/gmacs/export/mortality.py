"""Natural mortality."""

from lithodes.gmacs.control_biology import MORTALITY
from lithodes.gmacs.convert import changes as theirs
from lithodes.gmacs.export.changes import Process, add_changes
from lithodes.gmacs.export.context import Export
from lithodes.gmacs.export.lines import Line, Phase, constant, idle, line, write_lines
from lithodes.gmacs.export.penalties import Penalties
from lithodes.gmacs.export.text import Text
from lithodes.kinds.parameters import Varying
from lithodes.stocks.length_based.groups import Group

_RATE = Process(theirs.RATE, Phase.FINE, has_deviations=True, has_trend=True)


def write_mortality(work: Export, penalties: Penalties, text: Text) -> None:
    found = [_of_stage(work, penalties, stage) for stage in work.stages]
    text.heading("Natural mortality")
    text.table(MORTALITY, [controls for controls, _ in found], [one.name for one in work.stages])
    for stage, (controls, _) in zip(work.stages, found, strict=True):
        if controls["size breaks"]:
            steps = work.settings.mortality_of(stage).by_size
            text.line(
                [work.size_class(one.from_size) for one in steps], f"size breaks, {stage.name}"
            )
    write_lines(work, text, "M_pars_est", [one for _, lines in found for one in lines])


def _earlier(work: Export, name: str | None, stage: Group, path: str) -> int:
    """GMACS's number for another stage."""
    if name is None:
        return 0
    listed = work.stages if work.version.mirrors_mortality_by_stage else work.groups
    number = [one.stage.name for one in listed].index(name) + 1
    if number > work.stages.index(stage):
        work.refuse(path, f"in GMACS {work.version}, {stage.name} crab cannot follow {name} crab")
    return number


def _of_stage(
    work: Export, penalties: Penalties, stage: Group
) -> tuple[dict[str, float], list[Line]]:
    own, controls = work.settings.mortality_of(stage), dict.fromkeys(MORTALITY, 0.0)
    path = f"{stage.sex}.{'immature' if stage.maturity == 'immature' else 'natural'}_mortality"
    if stage.maturity == "immature" and work.settings.sexes[stage.sex].immature_mortality is None:
        mature = stage._replace(maturity="mature").name
        return controls | {"mirror": _earlier(work, mature, stage, path)}, []
    other = _earlier(work, own.rate_of, stage, f"{path}.rate_of")
    if other and own.rate_of == own.changes_with and own.log_multiplier == 0 and not own.by_size:
        return controls | {"mirror": other}, []
    key = "log_multiplier" if other else "rate"
    if not other and work.fixed_value(own.log_multiplier) != 0:
        work.refuse(f"{path}.log_multiplier", "GMACS has this only with rate_of")
    value, name = getattr(own, key), f"{path}.{key}"
    changing: Varying = own
    if not (other or own.varies or own.by_size) and getattr(work.shared(value), "varies", False):
        base, changing = line(work, value, name, Phase.FINE), work.shared(value)
    else:
        base = constant(work, value, name, Phase.FINE)
    add_changes(work, penalties, base, changing, path if changing is own else name, _RATE)
    by_size = []
    for at, step in enumerate(own.by_size, start=1):
        name = f"{path}.by_size[{at}]"
        if (step.rate is None) != bool(other) or (not other and step.log_multiplier != 0):
            work.refuse(name, f"GMACS has only a {key} here")
        by_size.append(constant(work, getattr(step, key) or 0.0, f"{name}.{key}", Phase.FINE))
    spline = _spline(work, changing, f"{path}.trend")
    controls |= {column: base.cells[column] for column in MORTALITY if column in base.cells}
    controls |= {
        "relative": other,
        "type": bool(spline),
        "knots": len(spline) // 2,
        "size breaks": len(by_size),
        "mirror random walk": _earlier(work, own.changes_with, stage, f"{path}.changes_with"),
    }
    return controls, [base, *by_size, *spline, *base.extras]


def _spline(work: Export, node: Varying, path: str) -> list[Line]:
    if node.trend is None:
        return []
    if node.blocks or node.links:
        work.refuse(path, "GMACS mixes up a spline's parameters with those of blocks or a link")
    values = enumerate(node.trend.log_values, start=1)
    return [
        *(idle(work, knot, f"{path}.knots") for knot in node.trend.knots),
        *(constant(work, one, f"{path}.log_values[{at}]", Phase.FINE) for at, one in values),
    ]
