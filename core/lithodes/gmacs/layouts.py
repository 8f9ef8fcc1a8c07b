"""Finds the layout of a model's files by reading them.

Files do not say which version they are for. A layout fits only if all three files then pass every
check and reach their end marks exactly, so an unknown one is refused and not misread.
"""

from contextlib import suppress
from dataclasses import replace

from lithodes.errors import InputError, Place, UnsupportedOptionError
from lithodes.gmacs.control_file import ControlFile, read_control_file
from lithodes.gmacs.data_file import DataFile, read_data_file
from lithodes.gmacs.projection_file import ProjectionFile, read_projection_file
from lithodes.gmacs.run_file import RunFile, lacks_labels, read_run_file
from lithodes.gmacs.tokens import Reader
from lithodes.gmacs.versions import Layout, Version

_WITHOUT_JITTER_FROM_PIN = (
    Layout.TAIL_SHARES,
    Layout.INDEX_IDS,
    Layout.TREATMENTS,
    Layout.GROWTH_SWITCH,
)
_WITH_JITTER_FROM_PIN = (
    Layout.EFFORT_OPTION,
    Layout.PROJECTED_YEARS,
    Layout.ECONOMIC_YIELD,
    Layout.GROWTH_SWITCH,
    Layout.MATURITY_DATA,
)
_CHANGES_TO_DATA = (Layout.INDEX_IDS, Layout.MATURITY_DATA, Layout.EFFORT_OPTION)
_KNOWN = "Lithodes reads the layouts of 2.20.14 to 2.20.26, 2.20.29 to 2.20.47 and 3.00.01"


def _perhaps_another_layout(failure: InputError, tried: Layout | None = None) -> InputError:
    if isinstance(failure, UnsupportedOptionError):
        return failure
    remark = f"read as for GMACS {tried}; {_KNOWN}" if tried else _KNOWN
    return InputError(f"{failure.problem} ({remark})", failure.place, failure.field)


def _older(file: str, sign: str) -> InputError:
    problem = (
        f"this is laid out for a GMACS older than 2.20.14, since it has {sign}. {_KNOWN}, so "
        "bring the model's files up to one of those first"
    )
    return UnsupportedOptionError(problem, Place(file))


def read_run_file_in_its_layout(reader: Reader) -> RunFile:
    try:
        return read_run_file(reader)
    except InputError as failure:
        if lacks_labels(reader.from_start()):
            raise _older(reader.file, "fewer labels than two units and the stock's name") from None
        raise _perhaps_another_layout(failure) from None


def _candidates(run: RunFile, asked: Version | None) -> list[Layout]:
    """Files can fit two layouts, and then the version that was asked for decides."""
    if run.structure:
        return [Layout.DIMENSIONS_FIRST]
    layouts = _WITH_JITTER_FROM_PIN if run.has_jitter_from_pin else _WITHOUT_JITTER_FROM_PIN
    return sorted(layouts, key=lambda one: not asked or one is not Layout.of(asked))


def read_in_their_layout(
    run: RunFile, data: Reader, control: Reader, projection: Reader, asked: Version | None
) -> tuple[DataFile, ControlFile, ProjectionFile]:
    failures: list[tuple[tuple[bool, int], Layout, InputError]] = []
    read: dict[tuple[bool, ...], DataFile] = {}
    for layout in _candidates(run, asked):
        readers = data.from_start(), control.from_start(), projection.from_start()
        arrangement = tuple(map(layout.since, _CHANGES_TO_DATA))
        try:
            if arrangement not in read:
                read[arrangement] = read_data_file(readers[0], layout, run.structure)
            return _after_data(run, read[arrangement], *readers[1:], layout)
        except InputError as failure:
            has_data = arrangement in read
            unread = sum(one.remaining for one in readers[has_data:])
            # A misreading can run on past the line at which the right layout met an option.
            is_lost = not has_data and not isinstance(failure, UnsupportedOptionError)
            failures.append(((is_lost, unread), layout, failure))
    if not read and not run.has_jitter_from_pin and _is_older(data.from_start()):
        raise _older(data.file, "no line for the format of its environmental data")
    # The layout that got furthest is the one that was meant.
    _, layout, furthest = min(failures, key=lambda one: one[0])
    # Most layouts have the same projection file, so a fault there does not tell them apart.
    is_telling = not (furthest.place and furthest.place.file == projection.file)
    raise _perhaps_another_layout(furthest, layout if is_telling else None)


def _after_data(
    run: RunFile, data: DataFile, control: Reader, projection: Reader, layout: Layout
) -> tuple[DataFile, ControlFile, ProjectionFile]:
    rules = read_projection_file(projection, data, layout)
    last_year = data.dimensions.last_year
    if run.structure:
        last_year += run.switches["projected years"].whole(0, 1000)
    elif rules.last_year is not None and layout.since(Layout.PROJECTED_YEARS):
        last_year = rules.last_year.whole(last_year, last_year + 1000)
    controls = read_control_file(control, data, layout, last_year)
    return (
        replace(data, season_shares=data.season_shares or controls.season_shares),
        controls,
        rules,
    )


def _is_older(data: Reader) -> bool:
    with suppress(InputError):
        read_data_file(data, Layout.OLDER, None)
        return True
    return False
