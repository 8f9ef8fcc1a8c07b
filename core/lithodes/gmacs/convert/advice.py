"""The control rule and the years that it averages."""

from lithodes.gmacs.convert.context import Conversion, Table
from lithodes.gmacs.convert.reference_years import reference_years
from lithodes.kinds.settings import each_year

_RICKER, _BEVERTON_HOLT = 2, 3
AVERAGED = {
    "recruitment_years": "recruitment",
    "f_years": "F",
    "selectivity_years": "selectivity",
    "mortality_years": "M",
    "season_years": "seasons",
}


def advice(work: Conversion) -> Table:
    projection = work.model.projection
    if projection.compute_msy and projection.recruitment["stock-recruit option"] in (
        _RICKER,
        _BEVERTON_HOLT,
    ):
        work.note(
            "The stock-recruit curve of the projection file has no part in the OFL. "
            "To project with one, use `lithodes project --recruitment`."
        )
    if projection.compute_mey:
        work.note("Maximum economic yield has no part in the OFL, and is not worked out.")
    scaled = [at for at, fixed in enumerate(projection.f_is_fixed) if not fixed.whole(0, 1)]
    directed = [at for at in scaled if work.catch_rows(at)]
    if not directed:
        raise projection.f_is_fixed[0].fault("at least one fleet with catch must have 0 here")
    multiplier = projection.rule["ABC multiplier"]
    if not 0 < multiplier <= 1:
        raise multiplier.fault(f"should be above 0 and at most 1, not {multiplier:g}")
    growth_year = reference_years(work, "growth")[0]
    table: Table = {
        "rule": _rule(work),
        "abc": {"type": "buffer", "buffer": round(1 - multiplier, 12)},
        "directed_fleets": [work.fleet_names[at] for at in directed],
        **{ours: list(reference_years(work, theirs)) for ours, theirs in AVERAGED.items()},
        "growth_year": growth_year,
    }
    if _has_two_seasons_in_a_year(work):
        table["yearly_f"] = "last_season"
        work.note("As in GMACS, a fleet's mean F counts only the last season of each year.")
    if work.model.version.swaps_catch_equations:
        table["catch_equation"] = "swapped"
        work.note(
            "GMACS's catch equation for the OFL swaps continuous and instantaneous seasons. It is "
            'used unless catch_equation = "balanced", which counts the crab that die.'
        )
    if projection.rule["tier"] == 3:
        return table | _equilibrium_fleets(work, directed, growth_year)
    if len(directed) > 1 and not work.model.version.shares_tier_4_f:
        work.note(f"In GMACS {work.model.version}, each directed fleet has the whole Tier 4 F.")
        table["rule"]["gamma"] *= len(directed)
        table["f_shares"] = [1.0] * len(directed)
    return table


def _rule(work: Conversion) -> Table:
    rule = work.model.projection.rule
    if rule["tier"].whole() not in (3, 4):
        raise rule["tier"].unsupported(
            f"Tier {rule['tier']:g} in GMACS files; GMACS computes Tiers 3 and 4"
        )
    if not 0 <= rule["alpha"] <= rule["beta"] < 1:
        raise rule["beta"].fault("the rule needs 0 <= alpha <= beta < 1")
    slope = {"alpha": float(rule["alpha"]), "beta": float(rule["beta"])}
    if rule["tier"] == 4:
        years = list(reference_years(work, "recruitment"))
        return {"type": "tier4", "gamma": rule["gamma"].positive(), "b_msy_years": years, **slope}
    if not 0 < rule["target SPR"] < 1:
        raise rule["target SPR"].fault(f"should be between 0 and 1, not {rule['target SPR']:g}")
    return {"type": "tier3", "spr": float(rule["target SPR"]), **slope}


def _has_two_seasons_in_a_year(work: Conversion) -> bool:
    years = each_year(reference_years(work, "F"))
    rows = (row for frame in work.data.catches for row in frame if row["year"] in years)
    times = {(row["fleet"], row["year"], row["season"]) for row in rows}
    return len({one[:2] for one in times}) < len(times)


def _equilibrium_fleets(work: Conversion, directed: list[int], year: int) -> Table:
    """GMACS leaves out of F35% any fleet and season that had no catch in the growth year."""
    fleets = range(work.size.fleets)
    ever = {(at, row["season"]) for at in fleets for row in work.catch_rows(at)}
    then = {
        (at, row["season"]) for at in fleets for row in work.catch_rows(at) if row["year"] == year
    }
    if then == ever:
        return {}
    if not any(at in directed for at, _ in then):
        work.note(
            f"No directed fleet fished in {year}, the year of growth, so GMACS has no F35%. "
            "Ours has every fleet fishing in its usual seasons."
        )
        return {}
    work.note(f"F35% leaves out fleets and seasons with no catch in {year}, as in GMACS.")
    return {"equilibrium_fleets_year": year}
