"""Finds the layout of a model's files by reading them.

Files do not say which version they are for. A layout fits only if both files then pass every
check and reach their end marks exactly, so an unknown one is refused and not misread.
"""

from lithodes.errors import InputError, UnsupportedOptionError
from lithodes.gmacs.control_file import ControlFile, read_control_file
from lithodes.gmacs.data_file import DataFile, read_data_file
from lithodes.gmacs.run_file import RunFile
from lithodes.gmacs.tokens import Reader
from lithodes.gmacs.versions import Layout

_WITHOUT_JITTER_FROM_PIN = (
    Layout.TAIL_SHARES,
    Layout.INDEX_IDS,
    Layout.TREATMENTS,
    Layout.GROWTH_SWITCH,
)
_WITH_JITTER_FROM_PIN = (Layout.EFFORT_OPTION, Layout.GROWTH_SWITCH)
_SAME_DATA_AS_BEFORE = (Layout.TREATMENTS, Layout.GROWTH_SWITCH)
_KNOWN = "Lithodes reads the layouts of 2.20.14 to 2.20.22, 2.20.29 to 2.20.34 and 2.20.37"


def perhaps_another_layout(failure: InputError, tried: Layout | None = None) -> InputError:
    if isinstance(failure, UnsupportedOptionError):
        return failure
    remark = f"read as for GMACS {tried}; {_KNOWN}" if tried else _KNOWN
    return InputError(f"{failure.problem} ({remark})", failure.place, failure.field)


def read_in_their_layout(
    run: RunFile, data: Reader, control: Reader
) -> tuple[DataFile, ControlFile]:
    failures: list[tuple[tuple[bool, int], Layout, InputError]] = []
    found: DataFile | None = None
    for layout in _WITH_JITTER_FROM_PIN if run.has_jitter_from_pin else _WITHOUT_JITTER_FROM_PIN:
        readers = data.from_start(), control.from_start()
        if run.has_jitter_from_pin or layout not in _SAME_DATA_AS_BEFORE:
            found = None
        try:
            found = found or read_data_file(readers[0], layout)
            return found, read_control_file(readers[1], found, layout)
        except InputError as failure:
            unread = readers[1].remaining + (0 if found else readers[0].remaining)
            # A misreading can run on past the line at which the right layout met an option.
            is_lost = not found and not isinstance(failure, UnsupportedOptionError)
            failures.append(((is_lost, unread), layout, failure))
    # The layout that got furthest is the one that was meant.
    _, layout, furthest = min(failures, key=lambda one: one[0])
    raise perhaps_another_layout(furthest, layout)
