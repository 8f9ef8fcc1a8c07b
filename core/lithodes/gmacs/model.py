"""A whole GMACS folder, parsed."""

from dataclasses import dataclass

from lithodes.errors import InputError, Place
from lithodes.files.folder import Folder
from lithodes.gmacs.control_file import ControlFile
from lithodes.gmacs.data_file import DataFile
from lithodes.gmacs.layouts import perhaps_another_layout, read_in_their_layout
from lithodes.gmacs.pin_file import read_pin
from lithodes.gmacs.projection_file import ProjectionFile, read_projection_file
from lithodes.gmacs.run_file import RUN_FILE, RunFile, read_run_file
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


def read_model(folder: Folder, version: str | None = None) -> GmacsModel:
    def reader(name: str) -> Reader:
        return Reader(folder.text(name), folder.label(name))

    asked = Version.named(version) if version else None
    run_reader = reader(RUN_FILE)
    try:
        run = read_run_file(run_reader)
    except InputError as failure:
        raise perhaps_another_layout(failure) from None
    for name in (run.data_file, run.control_file, run.projection_file):
        if not folder.has(name):
            problem = f"there is no such file, though {RUN_FILE} names it"
            raise InputError(problem, Place(folder.label(name)))
    data, control = read_in_their_layout(run, reader(run.data_file), reader(run.control_file))
    projection = read_projection_file(reader(run.projection_file), data.fleet_names)
    control_place = Place(folder.label(run.control_file))
    # GMACS takes its values from this file whenever it is there, whatever the switch says.
    pin = read_pin(reader(PIN_FILE), data, control) if folder.has(PIN_FILE) else None
    chosen = control.layout.version(asked, control_place)
    return GmacsModel(run, data, control, projection, chosen, control_place, pin)
