"""The agency assessments in `../shared/gmacs`, and copies of them with other settings."""

import json
import math
import shutil
from functools import cache
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pytest

import lithodes
from lithodes.assessment.start_files import read_starts
from lithodes.engine.model import Model
from lithodes.files.folder import DiskFolder
from lithodes.gmacs.model import read_model
from lithodes.gmacs.tokens import Reader

SHARED = Path(__file__).parents[3] / "shared" / "gmacs"
CASES = (
    "eag-2023",
    "eag-2024",
    "wag-2024",
    "eag-2025",
    "wag-2025",
    "nsrkc-2024",
    "smbkc-2024",
    "eag-2026",
    "smbkc-2026",
)
TWO_SEX_CASES = ("bbrkc-2024", "bbrkc-2025", "snow-2024", "tanner-2024")

needs_shared = pytest.mark.skipif(
    not SHARED.is_dir(), reason="the agency assessments in ../shared/gmacs are not here"
)


def expected(case):
    return json.loads((SHARED / case / "expected.json").read_text())


def copy_case(case, target):
    target.mkdir(parents=True)
    for path in (SHARED / case).iterdir():
        if path.suffix in (".dat", ".ctl", ".prj"):
            shutil.copyfile(path, target / path.name)
    return target


def positions(folder):
    """For the name of each value: its file, its line, and its position on that line."""
    found = {}
    read_word = Reader.word

    def word(reader, field):
        place = reader.place
        before = sum(1 for file, line, _ in seen if (file, line) == place)
        seen[:] = [one for one in seen if one[:2] == place] + [(*place, before)]
        # The layout that fits is the last to be tried.
        if last_reader.get(field) is not reader:
            found[field], last_reader[field] = seen[-1], reader
        return read_word(reader, field)

    seen, last_reader = [], {}
    with patch.object(Reader, "word", word):
        read_model(DiskFolder(folder))
    return found


def _spelt_out(changes, fields):
    found = {}
    for name, value in changes.items():
        is_pattern = name.endswith("*")
        first, *rest = (
            [one for one in fields if one.startswith(name[:-1])] if is_pattern else [name]
        )
        found |= dict.fromkeys(rest, "") | {first: value}
    return found


def edited_case(case, changes, target):
    """A copy of a case with some values replaced, by the names that our errors give them.

    A name that ends in `*` stands for all that begin so, which one value then replaces.
    """
    folder = copy_case(case, target)
    where = positions(folder)
    changes = _spelt_out(changes, where)
    # From the right, since a change may add values to its line or remove one.
    for field in sorted(changes, key=where.__getitem__, reverse=True):
        file, line, position = where[field]
        lines = Path(file).read_text(encoding="latin-1").split("\n")
        words = lines[line - 1].partition("#")[0].split()
        words[position] = str(changes[field])
        lines[line - 1] = " ".join(words)
        Path(file).write_text("\n".join(lines), encoding="latin-1")
    return folder


def read_case(case):
    """With the mathematics of the version that gave its answer."""
    return lithodes.read_stock(SHARED / case, gmacs_version=expected(case)["gmacs_version"])


@cache
def _estimates(case):
    own = Model(read_case(case)).space
    estimates, _ = own.start_from(read_starts((SHARED / case / "gmacs.par").read_bytes(), case))
    return dict(zip(zip(own.names, own.start, strict=True), estimates, strict=True))


def trial_values(case, model):
    """Parameters at which to compare a variant of a case, by name.

    They are GMACS's estimates for the case itself, wherever the variant has the same parameter
    with the same start. Any other keeps its start, or has a small wave if it is a deviation.
    """
    known, space, names = _estimates(case), model.space, model.space.names
    # An import renames its series, and the case itself is read as it is.
    settings = model.stock.settings
    for table in ("catch", "indices", "compositions"):
        for new, series in getattr(settings, table).items():
            old = series.former_name or new
            names = [name.replace(f"{table}.{new}.", f"{table}.{old}.") for name in names]
    x = [
        known.get((name, start), 0.1 * math.sin(at) if "deviations[" in name else start)
        for at, (name, start) in enumerate(zip(names, space.start, strict=True))
    ]
    return dict(zip(space.names, space.natural(np.array(x)).tolist(), strict=True))
