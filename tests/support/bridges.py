"""Copies of `examples/small-stock`, edited as an author would."""

import re
import shutil
from pathlib import Path

SMALL = Path(__file__).parents[2] / "examples" / "small-stock"


def copy_of(folder, *edits):
    """Each edit is a file, a pattern and what replaces it."""
    shutil.copytree(SMALL, folder)
    for file, pattern, replacement in edits:
        text, count = re.subn(pattern, replacement, (folder / file).read_text(), flags=re.MULTILINE)
        assert count, f"{file} has no {pattern}"
        (folder / file).write_text(text)
    return folder


def setting(text, replacement):
    return "stock.toml", re.escape(text), replacement


def added(file, *lines):
    return file, r"\Z", "".join(f"\n{line}" for line in lines).lstrip("\n") + "\n"


def scaled(file, series, factor, year=r"\d+"):
    return file, rf"^({series},{year}),(.*)$", lambda row: f"{row[1]},{float(row[2]) * factor}"


def shifted(series):
    """Up one class, with the largest taking in the one below it."""

    def row(found):
        *smaller, below, largest = map(int, found[2].split(","))
        return ",".join(map(str, (found[1], 0, *smaller, below + largest)))

    return "compositions.csv", rf"^({series},\d+),(.*)$", row


YEAR = setting("2005, 2024]", "2005, 2025]"), added("catch.csv", "landed,2025,700")
NEW_INDEX = added("indices.csv", "survey,2025,6100")
NEW_POT = added("compositions.csv", "pot,2025,9,60,130,91,110")
NEW_SURVEY = added("compositions.csv", "survey,2025,110,90,85,60,55")
NEXT_YEAR = (*YEAR, NEW_INDEX, NEW_POT, NEW_SURVEY)
