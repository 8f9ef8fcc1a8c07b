"""Checks of the catch table, whose rows are fitted or taken as known, and of what rests on it."""

from lithodes.spelling import did_you_mean
from lithodes.stocks.length_based.lookups import by_series, fishing_seasons, is_known
from lithodes.stocks.length_based.settings import LengthBasedStock
from lithodes.stocks.length_based.tables import CatchRow


def check_catches(stock: LengthBasedStock) -> None:
    reported: dict[tuple[str, int, str], list[CatchRow]] = {}
    for rows in by_series(stock.rows(CatchRow)).values():
        for row in rows:
            if is_known(stock, row) != is_known(stock, rows[0]):
                raise row.fault("season", "a series cannot be partly fitted and partly known")
            if is_known(stock, row):
                _check_known(stock, row)
                reported.setdefault((row.fleet, row.year, row.season), []).append(row)
            else:
                _check_fitted(stock, row)
        gaps = [row for row in rows if row.effort and row.observed is None]
        if gaps and not any(row.effort and row.observed for row in rows):
            raise gaps[0].fault("effort", "no row of this series has both a catch and an effort")
    for rows in reported.values():
        if len(rows) > 1 and sorted(row.component for row in rows) != ["discarded", "retained"]:
            problem = (
                f"line {rows[0].place.line} has already set this fleet's catch; a known catch is "
                "one row, or one retained and one discarded"
            )
            raise rows[-1].fault("component", problem)


def _check_fitted(stock: LengthBasedStock, row: CatchRow) -> None:
    if stock.settings.fleets[row.fleet].fishing is None:
        raise row.fault("fleet", f"a fleet with catch needs [fleets.{row.fleet}.fishing]")
    if row.cv is None:
        raise row.fault("cv", "a value is needed")
    if row.observed == 0:
        problem = "should be greater than 0 where there was effort; leave an unknown catch blank"
        raise row.fault("observed", problem)


def _check_known(stock: LengthBasedStock, row: CatchRow) -> None:
    fleet, why = stock.settings.fleets[row.fleet], f"catch in {row.season} is taken as known"
    if fleet.fishing is not None:
        raise row.fault("fleet", f"{why}, so leave out [fleets.{row.fleet}.fishing]")
    if not fleet.lands_catch:
        raise row.fault("fleet", f"{why}, so fleets.{row.fleet}.lands_catch must be true")
    if row.observed is None:
        raise row.fault("observed", f"{why}, so a value is needed")


def check_two_seasons(stock: LengthBasedStock) -> None:
    settings, calendar = stock.settings, stock.settings.calendar
    if settings.advice is None or settings.advice.two_seasons is None:
        return
    two, directed = settings.advice.two_seasons, settings.advice.directed_fleets
    known = [one.name for one in calendar.seasons if one.removals.catch_is_known]

    def require(condition: object, problem: str) -> None:
        if not condition:
            raise stock.fault("advice.two_seasons", problem)

    require(
        two.first in known and two.second in known[known.index(two.first) + 1 :],
        "first and second must be seasons of known catch, in that order",
    )
    first, second = calendar.names.index(two.first), calendar.names.index(two.second)
    require(
        not {calendar.molt_after, calendar.recruit_after} & {*calendar.names[first:second]},
        "crab cannot molt or recruit between the two seasons",
    )
    require(
        not any(biology.immature_mortality for biology in settings.sexes.values()),
        "immature crab cannot have their own natural mortality",
    )
    hint = did_you_mean(two.gear_of, directed)
    require(two.gear_of in directed, f"gear_of must be one of {', '.join(directed)}{hint}")
    fished = {fleet: {at for _, at in times} for fleet, times in fishing_seasons(stock).items()}
    for fleet, seasons in fished.items():
        if fleet in directed:
            require(seasons in ({first}, {second}), f"{fleet} must fish in just one of the two")
        else:
            require(not seasons & {first, second}, f"{fleet} fishes then, so it must be directed")
    for position, name in ((first, two.first), (second, two.second)):
        require({position} in fished.values(), f"no fleet has a row of catch in {name}")
