"""`gmacs.dat`, which names the other files and controls the run."""

from dataclasses import dataclass

from lithodes.gmacs.tokens import END_MARK, Cells, Reader

RUN_FILE = "gmacs.dat"

_JITTER_FROM_PIN = "jitter from pin file"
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

    @property
    def has_jitter_from_pin(self) -> bool:
        """A mark of GMACS 2.20.34 and later."""
        return _JITTER_FROM_PIN in self.switches


def read_run_file(reader: Reader) -> RunFile:
    names = ("data file", "control file", "projection file", "weight unit", "numbers unit", "stock")
    data, control, projection, weight, numbers, stock = (reader.word(name) for name in names)
    ending = reader.peek(len(_SWITCHES) + 2)[len(_SWITCHES) :]
    is_longer = ending[1:] == [str(END_MARK)] and ending[0] != str(END_MARK)
    columns = (_JITTER_FROM_PIN, *_SWITCHES) if is_longer else _SWITCHES
    switches = {name: reader.cell(name) for name in columns}
    reader.end()
    return RunFile(data, control, projection, weight, numbers, stock, switches)
