"""A whole GMACS folder, written from a stock's settings and tables alone."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from lithodes.files.folder import Folder
from lithodes.gmacs.export.context import Export, Slot
from lithodes.gmacs.export.control_file import control_file
from lithodes.gmacs.export.data_file import data_file, end_data_file
from lithodes.gmacs.export.projection_file import projection_file
from lithodes.gmacs.export.run_file import CONTROL_FILE, DATA_FILE, PROJECTION_FILE, run_file
from lithodes.gmacs.export.text import Text
from lithodes.gmacs.model import PIN_FILE, read_model
from lithodes.gmacs.pin_file import pin_entries
from lithodes.gmacs.run_file import RUN_FILE
from lithodes.gmacs.versions import Version
from lithodes.kinds.starts import Declared
from lithodes.stocks.length_based.settings import LengthBasedStock

CHECKED = tuple(map(Version.named, ("2.20.22", "2.20.32", "2.20.33")))
"""Builds of these have run exported files."""
VERSIONS = (*CHECKED, *map(Version.named, ("2.20.37", "2.20.45b", "3.00.01")))


@dataclass(frozen=True)
class Written:
    work: Export
    texts: dict[str, Text]

    @property
    def needs_pin(self) -> bool:
        """The control file has no place for some starts, such as each year's deviation."""
        slots = (slot for own in self.work.slots.values() for slot in own)
        return any(not math.isclose(one.start, one.without_pin, abs_tol=1e-9) for one in slots)

    def entries(self, values: Mapping[str, float]) -> dict[str, tuple[float, ...]]:
        """As `gmacs.par` has them. Parameters that `values` does not name are at their starts."""

        def value(slot: Slot) -> float:
            own = values.get(slot.name or "", slot.start)
            return math.log(max(own, 1e-300)) if slot.log else own

        return {name: tuple(map(value, own)) for name, own in self.work.slots.items() if own}

    def files(self, pinned: Mapping[str, float] | None) -> dict[str, bytes]:
        """With a pin file, if there are values for one or the starts need it."""
        has_pin = pinned is not None or self.needs_pin
        texts = {**self.texts, RUN_FILE: run_file(self.work, has_pin)}
        files = {name: str(text).encode("ascii") for name, text in texts.items()}
        if has_pin:
            files[PIN_FILE] = str(self._pin(Folder(files), pinned)).encode("ascii")
        return files

    def _pin(self, folder: Folder, values: Mapping[str, float] | None) -> Text:
        text = self.work.new_file("starting values" if values is None else "estimates")
        model, entries = read_model(folder, str(self.work.version)), self.entries(values or {})
        # GMACS keeps a value even for what the model lacks, such as a survey's F.
        for name, count in pin_entries(model.data, model.control).items():
            text.comment(f"{name}:")
            text.line(entries.get(name, (0.0,) * count))
        return text


def in_gmacs_files(
    stock: LengthBasedStock, declared: Sequence[Declared], version: Version, constant: float = 0.0
) -> Written:
    """The files mean nothing if `work.refusals` has any. `constant` is added to the objective."""
    work = Export(stock, declared, version)
    data, emphases = data_file(work, constant)
    control = control_file(work, emphases)
    end_data_file(work, data)
    texts = {DATA_FILE: data, CONTROL_FILE: control, PROJECTION_FILE: projection_file(work)}
    uses = Counter(slot.name for own in work.slots.values() for slot in own if slot.name)
    for name, count in uses.items():
        if count > 1:
            work.refuse(name, f"it serves in {count} places, which GMACS would estimate apart")
    for name, number in work.settings.parameters.items():
        is_idle = not number.fixed and f"parameters.{name}" not in uses
        if is_idle and number.prior and number.prior.name != "uniform":
            work.refuse(f"parameters.{name}", "GMACS has no place for it or its prior")
    return Written(work, texts)
