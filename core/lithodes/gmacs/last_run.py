"""What GMACS left in a folder when it last ran there. Either file may be stale or cut short."""

import re
from contextlib import suppress

from lithodes.errors import InputError
from lithodes.files.folder import Folder
from lithodes.gmacs.par_file import read_par
from lithodes.kinds.starts import EarlierFit

OUTPUT_FILE, PAR_FILE = "Gmacsall.out", "gmacs.par"

# The output runs to megabytes, and would otherwise go to a server with every request.
_HEADING_BYTES = 8000
_NUMBER = r"(-?\d+\.?\d*(?:[eE][+-]?\d+)?)"


def _heading(folder: Folder) -> str:
    with suppress(InputError):
        return folder.beginning(OUTPUT_FILE, _HEADING_BYTES).decode("latin-1")
    return ""


def version_that_ran(folder: Folder) -> str | None:
    found = re.search(r"GMACS Version ([\w.]+)", _heading(folder))
    return found[1] if found else None


def earlier_fit(folder: Folder) -> EarlierFit | None:
    with suppress(InputError):
        text, file = folder.text(PAR_FILE), folder.label(PAR_FILE)
        if found := re.search(rf"Objective function value = {_NUMBER}", text):
            return EarlierFit(file, float(found[1]), read_par(text, file))
    found = re.search(rf"^Total:\s+{_NUMBER}", _heading(folder), re.MULTILINE)
    return EarlierFit(folder.label(OUTPUT_FILE), float(found[1]), {}) if found else None
