"""A whole GMACS folder, parsed."""

from dataclasses import dataclass
from typing import Any

from lithodes.errors import InputError, Place
from lithodes.files.folder import Folder
from lithodes.gmacs.control_file import ControlFile
from lithodes.gmacs.data_file import DataFile
from lithodes.gmacs.layouts import read_in_their_layout, read_run_file_in_its_layout
from lithodes.gmacs.marks import read_marks
from lithodes.gmacs.pin_file import AnotherModelsPinError, read_pin
from lithodes.gmacs.projection_file import ProjectionFile
from lithodes.gmacs.run_file import RUN_FILE, RunFile
from lithodes.gmacs.tokens import Reader
from lithodes.gmacs.versions import Version

PIN_FILE = "gmacs.pin"


@dataclass(frozen=True)
class GmacsModel:
    run: RunFile
    data: DataFile
    control: ControlFile
    projection: ProjectionFile
    version: Version
    control_place: Place
    pin: dict[str, tuple[float, ...]] | None
    marks: dict[str, Any]
    stale_pin: InputError | None = None
    """Why a pin file that nobody asked for was passed over."""


def read_model(folder: Folder, version: str | None = None) -> GmacsModel:
    def reader(name: str) -> Reader:
        return Reader(folder.text(name), folder.label(name))

    asked = Version.named(version) if version else None
    run = read_run_file_in_its_layout(reader(RUN_FILE))
    for name in (run.data_file, run.control_file, run.projection_file):
        if not folder.has(name):
            problem = f"there is no such file, though {RUN_FILE} names it"
            raise InputError(problem, Place(folder.label(name)))
    readers = reader(run.data_file), reader(run.control_file), reader(run.projection_file)
    data, control, projection = read_in_their_layout(run, *readers, asked)
    control_place = Place(folder.label(run.control_file))
    # GMACS takes its values from this file whenever it is there, whatever the switch says.
    pin, stale_pin = None, None
    try:
        pin = read_pin(reader(PIN_FILE), data, control) if folder.has(PIN_FILE) else None
    except AnotherModelsPinError as failure:
        if run.switches["use pin file"]:
            raise
        stale_pin = failure
    chosen = control.layout.version(asked, control_place)
    marks = read_marks(folder.text(run.data_file), folder.label(run.data_file))
    return GmacsModel(run, data, control, projection, chosen, control_place, pin, marks, stale_pin)
