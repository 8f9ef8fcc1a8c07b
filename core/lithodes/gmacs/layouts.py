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

_BEFORE_2_20_37 = (Layout.TAIL_SHARES, Layout.INDEX_IDS, Layout.TREATMENTS)
_KNOWN = "Lithodes reads the layouts of 2.20.14 to 2.20.22, 2.20.29 to 2.20.32 and 2.20.37"


def read_in_their_layout(
    run: RunFile, data: Reader, control: Reader
) -> tuple[DataFile, ControlFile]:
    failures: list[tuple[int, Layout, InputError]] = []
    found: DataFile | None = None
    for layout in (Layout.EFFORT_OPTION,) if run.has_jitter_from_pin else _BEFORE_2_20_37:
        readers = data.from_start(), control.from_start()
        try:
            # 2.20.32 changed only the control file.
            if found is None or layout is not Layout.TREATMENTS:
                found = None
                found = read_data_file(readers[0], layout)
            return found, read_control_file(readers[1], found, layout)
        except InputError as failure:
            unread = readers[1].remaining + (0 if found else readers[0].remaining)
            failures.append((unread, layout, failure))
    # The layout that got furthest is the one that was meant.
    _, layout, furthest = min(failures, key=lambda one: one[0])
    if isinstance(furthest, UnsupportedOptionError):
        raise furthest
    problem = f"{furthest.problem} (read as for GMACS {layout}; {_KNOWN})"
    raise InputError(problem, furthest.place, furthest.field)
