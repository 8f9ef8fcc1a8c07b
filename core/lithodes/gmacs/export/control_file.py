"""The control file, in GMACS's order."""

from lithodes.gmacs.control_file import F_PENALTIES, FISHING, PENALTIES, TREATMENT
from lithodes.gmacs.export.compositions import write_weighting
from lithodes.gmacs.export.context import Export
from lithodes.gmacs.export.curves import write_curves
from lithodes.gmacs.export.data_file import Emphases
from lithodes.gmacs.export.dimensions import write_season_shares
from lithodes.gmacs.export.fishing import fleet_controls
from lithodes.gmacs.export.growth import write_growth
from lithodes.gmacs.export.indices import write_scalars
from lithodes.gmacs.export.mortality import write_mortality
from lithodes.gmacs.export.penalties import Penalties
from lithodes.gmacs.export.recruitment import recruit_classes, write_recruitment
from lithodes.gmacs.export.text import Text
from lithodes.gmacs.versions import Layout
from lithodes.stocks.length_based.lookups import at_size, weights

_PENALTY_NAMES = {
    **{1: "mean of F deviations, times each fleet's above", 2: "average F"},
    **{6: "steps in recruitment deviations", 7: "sex ratio of recruits", 8: "steps in molting"},
    **{9: "steps in selectivity", 10: "steps in initial numbers"},
    **{11: "F deviations, times each fleet's above", 12: "female F deviations, likewise"},
    **{13: "yearly deviations of parameters"},
}


def control_file(work: Export, emphases: Emphases) -> Text:
    body, penalties = Text(), Penalties(work)
    write_recruitment(work, penalties, body)
    _at_size(work, body)
    write_growth(work, penalties, body)
    write_mortality(work, penalties, body)
    if work.layout.since(Layout.DIMENSIONS_FIRST):
        write_season_shares(work, body)
    write_curves(work, penalties, body)
    write_scalars(work, penalties, body)
    fleets = fleet_controls(work, penalties)
    body.heading("Fishing mortality")
    body.table(FISHING, fleets, work.fleets)
    write_weighting(work, body)
    body.heading("Emphases")
    body.line([emphases.growth], "growth data")
    body.each(emphases.catches)
    body.comment("Penalties on F deviations")
    body.table(F_PENALTIES, fleets, work.fleets)
    for number in range(1, PENALTIES + 1):
        name = _PENALTY_NAMES.get(number, "not used")
        body.line([penalties.emphases.get(number, 0.0)], f"penalty {number}: {name}")
    penalties.refuse_the_rest()
    # The blocks head the file, and are known only now.
    text = work.new_file("controls")
    text.comment("Prior types: 0 uniform, 1 normal, 2 lognormal, 3 beta, 4 gamma.")
    text.comment("A parameter with a negative phase is fixed. Each has its name in Lithodes.")
    _blocks(work, text)
    text.extend(body)
    text.end()
    return text


def _blocks(work: Export, text: Text) -> None:
    text.heading("Blocks of years")
    text.line([len(work.block_groups)], "number of block groups")
    text.line(map(len, work.block_groups), "blocks in each")
    for number, periods in enumerate(work.block_groups, start=1):
        text.matrix(periods, [f"group {number}"])
    if work.layout.since(Layout.TREATMENTS):
        text.line([len(work.treatments)], "number of environmental treatments")
        text.line(map(len, work.treatments), "series in each")
        text.table(TREATMENT, [series for one in work.treatments for series in one])


def _at_size(work: Export, text: Text) -> None:
    by_stage = {stage.name: weights(work.stock, stage) for stage in work.stages}
    is_yearly = any(len(set(map(tuple, one.values()))) > 1 for one in by_stage.values())
    text.heading("Weight, maturity and legal size")
    text.line([2 + is_yearly], "weights: 2 by size class, 3 by year and size class")
    for name, by_year in by_stage.items():
        if is_yearly:
            years = range(work.first_year, work.yearly_until + 1)
            rows = (by_year[min(year, work.last_year + 1)] for year in years)
            text.matrix(rows, (f"{name}, {year}" for year in years))
        else:
            text.line(by_year[work.first_year], name)
    for column in ("mature", "legal"):
        for sex in work.sexes:
            text.line(at_size(work.stock, sex, column), f"share {column}, {sex}s")
    text.line([recruit_classes(work, sex) for sex in work.sexes], "size classes with recruits")
    text.line([work.settings.population.functional_maturity], "functional maturity")
