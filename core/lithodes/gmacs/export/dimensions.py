"""Years, seasons, fleets and size classes, which GMACS 3 moved from the data file."""

from lithodes.gmacs.export.context import Export
from lithodes.gmacs.export.text import Text
from lithodes.stocks.length_based.lookups import fishing_seasons, season_shares
from lithodes.stocks.length_based.tables import IndexRow

_INSTANTANEOUS, _CONTINUOUS = 0, 1
# GMACS stops unless a year's shares of natural mortality add up to between these.
_LEAST_SUM, _MOST_SUM = 0.999999, 1.0000001


def structure_for_data_file(work: Export, text: Text) -> None:
    _time(work, text)
    text.line([len(work.fleets)], "fleets")
    _crab(work, text)
    _events(work, text)
    _classes_by_sex(work, text)
    text.line(work.sizes.breaks, "size breaks")
    write_season_shares(work, text)
    _fleets_and_seasons(work, text)


def structure_for_run_file(work: Export, text: Text) -> None:
    _time(work, text)
    _crab(work, text)
    text.line(work.sizes.breaks, "size breaks")
    _classes_by_sex(work, text)
    text.line([len(work.fleets)], "fleets")
    _fleets_and_seasons(work, text)
    _events(work, text)


def _time(work: Export, text: Text) -> None:
    text.heading("Dimensions")
    text.each({"first year": work.first_year, "last year": work.last_year})
    text.line([len(work.settings.calendar.seasons)], "seasons")


def _crab(work: Export, text: Text) -> None:
    text.line([len(work.sexes)], "sexes")
    text.line([1 + work.settings.population.shell_conditions], "shell conditions")
    text.each({"maturity states": 1 + work.has_maturity, "size classes": len(work.sizes)})


def _events(work: Export, text: Text) -> None:
    calendar = work.settings.calendar
    work.only(calendar, "calendar", "seasons", "molt_after", "recruit_after", "mmb_before")
    text.line([work.season(calendar.recruit_after)], "season of recruitment")
    text.line([work.season(calendar.molt_after)], "season of molting and growth")
    text.line([work.season(calendar.mmb_before)], "season of MMB")
    text.line([1], "season of the numbers that are reported")


def _classes_by_sex(work: Export, text: Text) -> None:
    text.line([len(work.settings.sizes_of(sex)) for sex in work.sexes], "size classes of each sex")


def write_season_shares(work: Export, text: Text) -> None:
    shares = season_shares(work.stock)
    for year, row in shares.items():
        if not _LEAST_SUM <= sum(row) <= _MOST_SUM:
            reason = f"GMACS needs shares of M that add up to 1, and in {year} they make"
            work.refuse("calendar.seasons", f"{reason} {sum(row):.8g}")
            break
    is_yearly = len(set(map(tuple, shares.values()))) > 1
    text.line([1 + is_yearly], "shares of natural mortality: 1 for every year, 2 by year")
    text.comment(", ".join(work.settings.calendar.names))
    if is_yearly:
        text.matrix(shares.values(), map(str, shares))
    else:
        text.line(shares[work.first_year])


def _fleets_and_seasons(work: Export, text: Text) -> None:
    shares, names = season_shares(work.stock), work.settings.calendar.names
    text.word(" ".join(work.fleet_words), "Fleets")
    types = [_season_type(work, at) for at in range(len(names))]
    text.line(types, f"season types: {_INSTANTANEOUS} instantaneous, {_CONTINUOUS} continuous")
    for times in fishing_seasons(work.stock).values():
        for year, at in times:
            if types[at] == _INSTANTANEOUS and shares[year][at]:
                reason = "GMACS allows no natural mortality in an instantaneous fishery"
                work.refuse(f"the season {names[at]}", reason)


def _season_type(work: Export, position: int) -> int:
    season = work.settings.calendar.seasons[position]
    kind, path = season.removals.name, f"calendar.seasons[{position + 1}].removals"
    is_seen = any(row.timing and row.season == season.name for row in work.stock.rows(IndexRow))
    if kind not in ("continuous", "instantaneous", "pulse"):
        work.refuse(path, f"GMACS has no {kind} removals")
    elif is_seen and kind == "pulse":
        work.refuse(path, "GMACS has no index part way through a pulse")
    elif is_seen:
        work.only(season.removals, path)
    return _INSTANTANEOUS if kind == "instantaneous" else _CONTINUOUS
