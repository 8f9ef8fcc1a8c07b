"""The crab, their calendar, their weights and their first year."""

from statistics import mode

from lithodes.gmacs.convert.context import Conversion, Table
from lithodes.stocks.length_based.groups import Group

UNFISHED, FISHED, FREE, FREE_PROPORTIONS, _EMPTY = 0, 1, 2, 3, 5
# Fewer years than this would leave GMACS measurably short of the equilibrium that we solve for.
_LEAST_YEARS_TO_EQUILIBRIUM = 100
LOG_OF_NOTHING = -100.0
_LOG_OF_NEXT_TO_NOTHING = -15.0


def population(work: Conversion) -> Table:
    size, biology = work.size, work.control.biology
    general = biology.general
    if general["terminal molt"] == 2:
        raise general["terminal molt"].unsupported("terminal molt 2, by the size before the molt")
    is_terminal = bool(general["terminal molt"].whole(0, 1))
    if is_terminal and size.maturities == 1:
        raise general["terminal molt"].fault("a terminal molt needs two maturity states")
    if size.maturities == size.shells == 2 and not is_terminal:
        raise general["terminal molt"].unsupported(
            "two shell conditions and two maturity states with no terminal molt, where GMACS "
            "adds the recruits twice"
        )
    if general["years to equilibrium"] < _LEAST_YEARS_TO_EQUILIBRIUM:
        option = f"an equilibrium cut short at under {_LEAST_YEARS_TO_EQUILIBRIUM} years"
        raise general["years to equilibrium"].unsupported(option)
    switches = {
        "shell_conditions": size.shells == 2,
        "terminal_molt": is_terminal,
        "functional_maturity": biology.functional_maturity and size.maturities == 2,
    }
    table: Table = {
        "years": [size.first_year, size.last_year],
        "size_breaks": list(work.sizes.breaks),
        **{name: True for name, is_on in switches.items() if is_on},
    }
    if (males := general["male share of spawning biomass"]) != 1:
        if not 0 <= males <= 1:
            raise males.fault(f"should be from 0 to 1, not {males:g}")
        table["male_weight_in_mmb"] = float(males)
        work.note(
            f"With GMACS's lambda, MMB gives males a weight of {males:g} and females the rest."
        )
    _sizes_and_weights(work)
    return table


def calendar(work: Conversion) -> Table:
    shares, seasons = work.data.season_shares, []
    for at, (name, season_type) in enumerate(
        zip(work.season_names, work.data.season_types, strict=True)
    ):
        if season_type == 2:
            raise season_type.unsupported(
                "exploitation-rate seasons (season type 2), which no crab survives in GMACS"
            )
        if season_type == 3:
            raise season_type.unsupported("season type 3, whose OFL is averaged as in TCSAM02")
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


def _weights_by_year(work: Conversion, stage: int, at: int) -> list[float]:
    """Of one stage and size class. There is a single value unless they are given by year."""
    controls = work.control.biology
    count = len(controls.weights) // len(work.stages)
    rows = controls.weights[stage * count : (stage + 1) * count]
    if controls.weight_type != 1:
        return [row[at].not_negative() for row in rows]
    factor, exponent = rows[0]
    if not 0 < exponent < 10:
        raise exponent.fault(f"should be from 0 to 10, not {exponent:g}")
    return [factor.positive() * float(work.sizes.midpoints[at]) ** exponent]


def _sizes_and_weights(work: Conversion) -> None:
    controls = work.control.biology
    source = controls.weights[0][0]
    for position, stage in enumerate(work.stages):
        sex = work.sexes.index(stage.sex)
        for at, size in enumerate(work.sizes.breaks[:-1]):
            weights = _weights_by_year(work, position, at)
            usual = mode(weights)
            cells: Table = {"sex": stage.sex if len(work.sexes) > 1 else None, "size": size}
            if stage.maturity != "immature":
                mature, legal = controls.mature[sex][at], controls.legal[sex][at]
                work.add_row(
                    "sizes", mature, **cells, weight=usual, mature=float(mature), legal=float(legal)
                )
            cells["maturity"] = None if stage.maturity == "all" else stage.maturity
            if stage.maturity == "immature":
                work.add_row("weights", source, **cells, weight=usual)
            for year, weight in enumerate(weights, start=work.size.first_year):
                if weight != usual:
                    work.add_row("weights", source, year=year, **cells, weight=weight)


def groups(work: Conversion) -> list[Group]:
    """In GMACS's order."""
    if work.size.shells == 1:
        return work.stages
    return [
        one
        for stage in work.stages
        for one in (stage._replace(shell="new"), stage._replace(shell="old"))
    ]


def initial(work: Conversion) -> Table:
    controls, classes = work.control.biology, len(work.sizes)
    kind, log_initial = controls.general["initial conditions"], controls.core["log initial R"]
    if kind == FISHED:
        work.note("The first year's equilibrium is unfished: GMACS never applies its initial Fs.")
        for at, line in enumerate(controls.initial, start=1):
            work.keep_unused(f"initial_f_{at}", line)
        return {"type": "equilibrium", "log_recruits": work.constant(log_initial)}
    table: Table = {"type": "equilibrium" if kind == UNFISHED else "free"}
    values: list[Table | float] = [work.constant(line) for line in controls.initial]
    if kind == FREE_PROPORTIONS:
        values.insert(controls.general["reference size class"].whole(1, len(values) + 1) - 1, 0.0)
        table["log_total"] = work.constant(log_initial)
    else:
        work.keep_unused("log_initial_R", log_initial)
    if kind == UNFISHED:
        if len(work.sexes) == 1:
            return table
        work.note("As in GMACS, the first year's equilibrium has half the later mean recruitment.")
        return table | {"log_recruits": {"same_as": "recruitment.log_mean"}}
    if kind == _EMPTY:
        values = [LOG_OF_NOTHING] * (classes * len(groups(work)))
    table["log_numbers"] = {}
    for at, group in enumerate(groups(work)):
        table["log_numbers"][group.name] = own = values[at * classes : (at + 1) * classes]
        for value in own[work.classes(group.sex) :]:
            start = (
                value if isinstance(value, float) else value["start"] if value.get("fixed") else 0
            )
            if start > _LOG_OF_NEXT_TO_NOTHING:
                raise kind.unsupported(f"initial {group.name} crab beyond that sex's last class")
    return table
