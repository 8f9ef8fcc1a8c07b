"""`gmacs.dat`, which names the other files and controls the run."""

import re
from dataclasses import dataclass
from typing import TYPE_CHECKING

from lithodes.gmacs.tokens import END_MARK, Cells, Reader

if TYPE_CHECKING:
    from lithodes.gmacs.dimensions import Structure

RUN_FILE = "gmacs.dat"

_FILES = ("data file", "control file", "projection file")
_UNITS = ("weight unit", "numbers unit")
_JITTER_FROM_PIN = "jitter from pin file"
_REPORTS = (
    *("report reference points", "report recruits", "report SSB", "report mean F"),
    "report dynamic B0",
)
SWITCHES = (
    *("jitter", "jitter sd", *_REPORTS, "retrospective peels", "maximum phase"),
    *("maximum function calls", "calculate reference points", "use pin file", "verbose"),
)
LONGER_SWITCHES = (SWITCHES[0], _JITTER_FROM_PIN, *SWITCHES[1:])
BEFORE_STRATEGY_FILE = (
    *("maximum phase", "maximum function calls", "use pin file", "verbose"),
    *("retrospective peels", "projected years", "evaluate strategies"),
)
AFTER_STRATEGY_FILE = (
    *("jitter", _JITTER_FROM_PIN, "jitter sd", "calculate reference points"),
    *_REPORTS,
)


@dataclass(frozen=True)
class RunFile:
    data_file: str
    control_file: str
    projection_file: str
    weight_unit: str
    numbers_unit: str
    stock_name: str
    switches: Cells
    structure: "Structure | None" = None
    """From GMACS 3 on."""

    @property
    def has_jitter_from_pin(self) -> bool:
        """A mark of GMACS 2.20.34 and later."""
        return _JITTER_FROM_PIN in self.switches


def lacks_labels(reader: Reader) -> bool:
    """Before 2.20.14, the file ended after its three names or went on without all of its labels."""
    words = reader.peek(reader.remaining)
    if len(words) == len(_FILES):
        return True
    is_whole = len(words) > 6 and words[-1] == str(END_MARK) and not _has_dimensions(reader)
    return is_whole and bool(re.fullmatch(r"[-\d.]+", words[5]))


def _has_dimensions(reader: Reader) -> bool:
    return bool(re.fullmatch(r"\d{4} \d{4}", " ".join(reader.peek(6)[4:])))


def read_run_file(reader: Reader) -> RunFile:
    if _has_dimensions(reader):
        return _with_dimensions(reader)
    data, control, projection, weight, numbers, stock = map(
        reader.word, (*_FILES, *_UNITS, "stock")
    )
    ending = reader.peek(len(SWITCHES) + 2)[len(SWITCHES) :]
    is_longer = ending[1:] == [str(END_MARK)] and ending[0] != str(END_MARK)
    columns = LONGER_SWITCHES if is_longer else SWITCHES
    switches = {name: reader.cell(name) for name in columns}
    reader.end()
    return RunFile(data, control, projection, weight, numbers, stock, switches)


def _with_dimensions(reader: Reader) -> RunFile:
    # Imported here, since every run needs this module for the file's name.
    from lithodes.gmacs.dimensions import structure_in_run_file

    stock, data, control, projection = map(reader.word, ("stock", *_FILES))
    structure = structure_in_run_file(reader)
    weight, numbers = map(reader.word, _UNITS)
    switches = {name: reader.cell(name) for name in BEFORE_STRATEGY_FILE}
    reader.word("strategy evaluation file")
    switches |= {name: reader.cell(name) for name in AFTER_STRATEGY_FILE}
    reader.end()
    return RunFile(data, control, projection, weight, numbers, stock, switches, structure)
