"""`gmacs.dat`, which names the other files and controls the run."""

from dataclasses import dataclass

from lithodes.gmacs.tokens import END_MARK, Cells, Reader
from lithodes.gmacs.versions import newer_layout

RUN_FILE = "gmacs.dat"

_SWITCHES = (
    *("jitter", "jitter sd", "report reference points", "report recruits", "report SSB"),
    *("report mean F", "report dynamic B0", "retrospective peels", "maximum phase"),
    *("maximum function calls", "calculate reference points", "use pin file", "verbose"),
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


def read_run_file(reader: Reader) -> RunFile:
    names = ("data file", "control file", "projection file", "weight unit", "numbers unit", "stock")
    data, control, projection, weight, numbers, stock = (reader.word(name) for name in names)
    ending = reader.peek(len(_SWITCHES) + 2)[len(_SWITCHES) :]
    if str(END_MARK) in ending[1:] and ending[0] != str(END_MARK):
        raise newer_layout(reader.place, "there is one more run switch than expected")
    switches = {name: reader.cell(name) for name in _SWITCHES}
    reader.end()
    return RunFile(data, control, projection, weight, numbers, stock, switches)
