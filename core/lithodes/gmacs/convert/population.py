"""The crab, their calendar, their recruitment and their first year."""

from statistics import mode

from lithodes.gmacs.control_biology import Process
from lithodes.gmacs.convert.context import Conversion, Table

_UNFISHED, _FISHED, _FREE, _FREE_PROPORTIONS = range(4)
_RECRUIT_DEVIATION_LIMIT = 12.0
# Fewer years than this would leave GMACS measurably short of the equilibrium that we solve for.
_LEAST_YEARS_TO_EQUILIBRIUM = 100

_GROWTH_TYPES = {
    4: "gamma-distributed size after the molt (growth type 4)",
    5: "von Bertalanffy growth with varying kappa (growth type 5)",
    6: "von Bertalanffy growth with varying L-infinity (growth type 6)",
    7: "von Bertalanffy growth with varying kappa and L-infinity (growth type 7)",
}
_INCREMENT_TYPES = {
    2: "a molt increment for each size class (increment type 2)",
    3: "a molt increment for each size class (increment type 3)",
    4: "power-law growth (increment type 4)",
    5: "power-law growth (increment type 5)",
}


def population(work: Conversion) -> Table:
    size, general = work.size, work.control.biology.general
    if size.sexes != 1:
        raise size.sexes.unsupported("GMACS models with two sexes")
    if size.maturities != 1:
        raise size.maturities.unsupported("GMACS models with two maturity states")
    if general["terminal molt"]:
        raise general["terminal molt"].fault("a terminal molt needs two maturity states")
    if general["male share of spawning biomass"] != 1:
        raise general["male share of spawning biomass"].unsupported("a lambda other than 1")
    if general["years to equilibrium"] < _LEAST_YEARS_TO_EQUILIBRIUM:
        option = f"an equilibrium cut short at under {_LEAST_YEARS_TO_EQUILIBRIUM} years"
        raise general["years to equilibrium"].unsupported(option)
    table: Table = {
        "years": [size.first_year, size.last_year],
        "size_breaks": list(work.sizes.breaks),
    }
    return table | ({"shell_conditions": True} if size.shells == 2 else {})


def calendar(work: Conversion) -> Table:
    shares, seasons = work.data.season_shares, []
    for at, (name, season_type) in enumerate(
        zip(work.season_names, work.data.season_types, strict=True)
    ):
        if season_type == 2:
            raise season_type.unsupported("exploitation-rate seasons (season type 2)")
        season: Table = {"name": name}
        if len({row[at] for row in shares}) == 1:
            season["share_of_m"] = float(shares[0][at])
        else:
            for year, row in zip(work.size.years, shares, strict=True):
                work.add_row("seasons", row[at], year=year, season=name, share_of_m=float(row[at]))
        if season_type.means({0: True, 1: False}):
            season["removals"] = "instantaneous"
        seasons.append(season)
    work.tables["seasons"].sort(key=lambda record: record.cells["year"])
    events = {"molt_after": "growth", "recruit_after": "recruitment", "mmb_before": "SSB"}
    timing = {
        ours: work.season_names[work.size.events[theirs] - 1] for ours, theirs in events.items()
    }
    return {**timing, "seasons": seasons}


def biology(work: Conversion) -> Table:
    controls = work.control.biology
    _sizes_and_weights(work)
    return {
        "natural_mortality": _natural_mortality(work),
        "molt": _molt(work, controls.processes["molt"][0]),
        "growth": _growth(work, controls.processes["growth"][0]),
        "recruit_sizes": {
            "type": "gamma",
            "classes": controls.recruit_classes[0].whole(1, len(work.sizes)),
            "mean": work.parameter(controls.core["recruit size of males"]),
            "scale": work.parameter(controls.core["recruit scale of males"]),
        },
    }


def _sizes_and_weights(work: Conversion) -> None:
    controls = work.control.biology
    given = controls.weights
    for at, size in enumerate(work.sizes.breaks[:-1]):
        if controls.weight_type == 1:
            factor, exponent = given[0]
            if not 0 < exponent < 10:
                raise exponent.fault(f"should be from 0 to 10, not {exponent:g}")
            usual = factor.positive() * float(work.sizes.midpoints[at]) ** exponent
        else:
            usual = mode(row[at].not_negative() for row in given)
            for year, row in enumerate(given, start=work.size.first_year):
                if row[at] != usual:
                    work.add_row("weights", row[at], year=year, size=size, weight=float(row[at]))
        mature, legal = controls.mature[0][at], controls.legal[0][at]
        work.add_row(
            "sizes", mature, size=size, weight=usual, mature=float(mature), legal=float(legal)
        )


def _natural_mortality(work: Conversion) -> Table:
    mortality = work.control.biology.mortality[0]
    controls, base = mortality.controls, mortality.base
    assert base is not None, "the first natural mortality has nothing to mirror"
    if controls["type"]:
        raise controls["type"].unsupported("natural mortality as a spline over years")
    for name in ("relative", "mirror random walk"):
        controls[name].whole(0, 0)
    table: Table = {"rate": work.number(base)}
    steps: list[Table] = [
        {"from_size": work.class_size(first), "rate": work.number(line)}
        for first, line in zip(mortality.first_classes, mortality.by_size, strict=True)
    ]
    blocks = work.blocks(base)
    if blocks and controls["block function"].whole(0, 1):
        table["log_multiplier"] = {"start": 0.0, "fixed": True, "blocks": blocks}
    elif blocks:
        # An absolute block gives every size the same rate.
        table["rate"]["blocks"] = blocks
        shared = [
            {"years": block["years"], "same_as": "male.natural_mortality.rate"} for block in blocks
        ]
        steps = [{**step, "rate": {**step["rate"], "blocks": shared}} for step in steps]
    return table | ({"by_size": steps} if steps else {})


def _require_one_period(process: Process, what: str) -> None:
    if len(process.given) > 1:
        raise process.controls["block group"].unsupported(f"a given {what} that changes by block")


def _molt(work: Conversion, process: Process) -> Table:
    match process.controls["type"]:
        case 0:
            _require_one_period(process, "molt probability")
            return {"type": "by_class", "values": [float(cell) for cell in process.given[0][0]]}
        case 1:
            return {"type": "always"}
        case 2:
            size_50, cv = map(work.parameter, process.lines)
            return {"type": "declining_logistic", "size_50": size_50, "cv": cv}
    raise process.controls["type"].unsupported(
        "an estimated molt probability for each class (type 3)"
    )


def _growth(work: Conversion, process: Process) -> Table:
    growth_type, increments = process.controls["type"], process.controls["increment type"]
    if process.given:
        _require_one_period(process, "growth matrix")
        if growth_type == 2 and work.control.biology.processes["molt"][0].controls["type"] != 1:
            raise growth_type.fault("a size transition matrix needs molt type 1")
        for at, line in enumerate(process.lines, start=1):
            work.keep_unused(f"growth_parameter_{at}", line)
        # GMACS writes a column for each class before the molt.
        return {
            "type": "table",
            "rows": [list(map(float, row)) for row in zip(*process.given[0], strict=True)],
        }
    if growth_type in _GROWTH_TYPES:
        raise growth_type.unsupported(_GROWTH_TYPES[int(growth_type)])
    if increments.whole(1, 5) in _INCREMENT_TYPES:
        raise increments.unsupported(_INCREMENT_TYPES[int(increments)])
    name, spread = growth_type.means(
        {3: ("gamma_increment", "scale"), 8: ("normal_increment", "sd")}
    )
    parameters = zip(
        ("intercept", "decline", spread), map(work.parameter, process.lines), strict=True
    )
    return {"type": name, **dict(parameters)}


def recruitment(work: Conversion) -> Table:
    general, core = work.control.biology.general, work.control.biology.core
    if general["stock-recruit curve"].whole(0, 1):
        raise general["stock-recruit curve"].unsupported("the Beverton-Holt stock-recruit curve")
    mean, unused = "log mean R", "log R0"
    if general["initial conditions"] == _UNFISHED:
        mean, unused = unused, mean
    for name in (unused, "steepness"):
        work.keep_unused(name.replace(" ", "_"), core[name])
    return {
        "log_mean": work.parameter(core[mean]),
        "deviations": _recruit_deviations(work),
        "log_sd": work.parameter(core["log sigma R"]),
        "autocorrelation": work.parameter(core["rho"]),
        "bias_correction": _bias_correction(work),
    }


def _recruit_deviations(work: Conversion) -> Table:
    general, size = work.control.biology.general, work.size
    given = general["first recruitment year"]
    first = given.whole(size.first_year, size.last_year) if given else size.first_year
    last = general["last recruitment year"].whole(first, size.last_year)
    table: Table = {
        "years": [first, last],
        "bounds": [-_RECRUIT_DEVIATION_LIMIT, _RECRUIT_DEVIATION_LIMIT],
    }
    if not work.is_estimated(general["recruitment phase"]):
        table["fixed"] = True
    if pinned := work.pinned("rec_dev_est", last - first + 1):
        table["start"] = {str(year): value for year, value in enumerate(pinned, start=first)}
    return {**table, "gmacs": "rec_dev_est"}


def _bias_correction(work: Conversion) -> Table | float:
    general = work.control.biology.general
    starts, full, falls, ends = (
        general[f"bias correction {when}"].whole()
        for when in ("starts", "is full", "falls", "ends")
    )

    def ramp(year: int) -> float:
        if year <= starts:
            return 0.0
        if year <= full:
            return (year - starts) / (full - starts)
        if year <= falls:
            return 1.0
        return (ends - year) / (ends - falls) if year <= ends else 0.0

    first, second, *later = map(ramp, work.size.years)
    if any(value != second for value in later):
        work.note(
            f"The bias correction is {second:g} in every year after the first: GMACS uses its "
            "ramp's value for the second year from then on."
        )
    if first == second:
        return second
    block = {"years": [work.size.first_year] * 2, "start": first, "fixed": True}
    return {"start": second, "fixed": True, "blocks": [block]}


def initial(work: Conversion) -> Table:
    controls, classes = work.control.biology, len(work.sizes)
    kind = controls.general["initial conditions"]
    if kind == _FISHED:
        raise kind.unsupported("a fished equilibrium as the initial condition (type 1)")
    values: list[Table | float] = [work.parameter(line) for line in controls.initial]
    table: Table = {"type": "equilibrium" if kind == _UNFISHED else "free"}
    if kind == _FREE_PROPORTIONS:
        values.insert(controls.general["reference size class"].whole(1, len(values) + 1) - 1, 0.0)
        table["log_total"] = work.parameter(controls.core["log initial R"])
    else:
        work.keep_unused("log_initial_R", controls.core["log initial R"])
    if values:
        groups = ("male_new", "male_old") if work.size.shells == 2 else ("male",)
        table["log_numbers"] = {
            name: values[at * classes : (at + 1) * classes] for at, name in enumerate(groups)
        }
    return table
