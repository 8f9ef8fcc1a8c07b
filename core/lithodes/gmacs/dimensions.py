"""Years, seasons, fleets and size classes. GMACS 3 moved them from the data file to `gmacs.dat`."""

from dataclasses import dataclass
from itertools import pairwise

from lithodes.gmacs.tokens import Cell, Reader
from lithodes.stocks.length_based.population import (
    MAX_SEASONS,
    MAX_SIZE,
    MAX_SIZE_CLASSES,
    MAX_YEARS,
)
from lithodes.stocks.length_based.settings import MAX_FLEETS


@dataclass(frozen=True)
class Dimensions:
    first_year: int
    last_year: int
    seasons: int
    fleets: int
    sexes: Cell
    shells: int
    maturities: Cell
    classes: int
    events: dict[str, int]
    """The seasons of recruitment, growth, SSB and output."""
    classes_by_sex: list[int]

    @property
    def years(self) -> range:
        return range(self.first_year, self.last_year + 1)

    @property
    def sex_names(self) -> list[str]:
        return ["males", "females"][: int(self.sexes)]


@dataclass(frozen=True)
class Structure:
    dimensions: Dimensions
    size_breaks: list[Cell]
    season_shares: list[list[Cell]]
    """One row, or one for each year."""
    fleet_names: list[str]
    season_types: list[Cell]


def structure_in_data_file(reader: Reader) -> Structure:
    first, last, seasons = _time(reader)
    fleets = reader.count("number of fleets", 1, MAX_FLEETS)
    sexes, shells, maturities, classes = _crab(reader)
    events = _events(reader, seasons)
    by_sex = _classes_by_sex(reader, sexes, classes)
    size = Dimensions(
        first, last, seasons, fleets, sexes, shells, maturities, classes, events, by_sex
    )
    breaks, shares = _size_breaks(reader, classes), season_shares(reader, size)
    names = _fleet_names(reader, fleets)
    return Structure(size, breaks, shares, names, reader.cells("season types", seasons))


def structure_in_run_file(reader: Reader) -> Structure:
    """Without the seasons' shares of natural mortality, which are then in the control file."""
    first, last, seasons = _time(reader)
    sexes, shells, maturities, classes = _crab(reader)
    breaks = _size_breaks(reader, classes)
    by_sex = _classes_by_sex(reader, sexes, classes)
    fleets = reader.count("number of fleets", 1, MAX_FLEETS)
    names, types = _fleet_names(reader, fleets), reader.cells("season types", seasons)
    events = _events(reader, seasons)
    size = Dimensions(
        first, last, seasons, fleets, sexes, shells, maturities, classes, events, by_sex
    )
    return Structure(size, breaks, [], names, types)


def season_shares(reader: Reader, size: Dimensions) -> list[list[Cell]]:
    by_year = reader.cell("layout of natural mortality by season").means({1: False, 2: True})
    columns = [f"season {at + 1}" for at in range(size.seasons)]
    shares = []
    for when in size.years if by_year else ["every year"]:
        row = list(reader.row(f"share of natural mortality in {when}", columns).values())
        if abs(sum(cell.not_negative() for cell in row) - 1) > 1e-5:
            raise row[0].fault(f"the seasons' shares add up to {sum(row):.6g}, not to 1")
        shares.append(row)
    return shares


def _time(reader: Reader) -> tuple[int, int, int]:
    first = reader.cell("first year").whole(1, 9000)
    last = reader.cell("last year").whole(first + 1, first + MAX_YEARS - 1)
    return first, last, reader.count("number of seasons", 1, MAX_SEASONS)


def _crab(reader: Reader) -> tuple[Cell, int, Cell, int]:
    sexes = reader.cell("number of sexes")
    shells = reader.count("number of shell conditions", 1, 2)
    maturities = reader.cell("number of maturity states")
    maturities.whole(1, 2)
    return sexes, shells, maturities, reader.count("number of size classes", 1, MAX_SIZE_CLASSES)


def _events(reader: Reader, seasons: int) -> dict[str, int]:
    return {
        event: reader.cell(f"season of {event}").whole(1, seasons)
        for event in ("recruitment", "growth", "SSB", "output")
    }


def _classes_by_sex(reader: Reader, sexes: Cell, classes: int) -> list[int]:
    by_sex = reader.cells("size classes by sex", sexes.whole(1, 2))
    if max(by_sex) != classes:
        raise by_sex[0].fault(f"one sex must have all {classes} size classes")
    return [cell.whole(1, classes) for cell in by_sex]


def _size_breaks(reader: Reader, classes: int) -> list[Cell]:
    breaks = reader.cells("size breaks", classes + 1)
    for cell in breaks:
        if not 0 <= cell <= MAX_SIZE:
            raise cell.fault(f"should be from 0 to {MAX_SIZE:,}, not {cell:g}")
    for lower, upper in pairwise(breaks):
        if upper <= lower:
            raise upper.fault(f"size breaks must increase, and {upper:g} follows {lower:g}")
    return breaks


def _fleet_names(reader: Reader, count: int) -> list[str]:
    return [reader.word(f"name of fleet {at + 1}") for at in range(count)]
