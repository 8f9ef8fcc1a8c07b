"""Ways to damage an input, and what any input must then come to."""

import copy
import io
import re
import zipfile
from functools import cache
from pathlib import Path

import numpy as np
from hypothesis import strategies as st
from tests.support.tables import workbook

from lithodes.assessment.sources import read_draft
from lithodes.engine.model import Model
from lithodes.errors import InputError
from lithodes.files.folder import Folder

EVERY_OPTION = Path(__file__).with_name("every_option")

NUMBERS = (0, 1, 2, 3, -1, 0.5, 99, 800, -800, 1999, 2004, 9999, 1e300, -1e300, 1e-300)
_JUNK = (*(10**400, np.nan, np.inf, True, "", "x", "male", "pot"), *([], [[]], {}, {"type": []}))
_SCRAPS = (b"", b"\n", b",", b";", b'"', b"#", b"[", b"=", b".", b"-", b"e9", b"\0", b"\xff", b"0")
REMOVED = object()


def files_in(folder):
    return {path.name: path.read_bytes() for path in sorted(folder.iterdir())}


@cache
def workbook_parts():
    """Without the parts that hold the time, so that every run tries the same cases."""
    content = workbook([["series", "year", "observed"], ["pot", 2000, 1.5], ["pot", 2001, 3]])
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        names = [name for name in archive.namelist() if not re.search("docProps|theme", name)]
        return {name: archive.read(name) for name in names}


def packed(parts):
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        for name, part in parts.items():
            archive.writestr(zipfile.ZipInfo(name), part, zipfile.ZIP_DEFLATED)
    return content.getvalue()


def draft_of(files):
    return read_draft(Folder(files))


def evaluated(draft):
    model = Model(draft.validated())
    return model.objective(model.space.start)[0]


def refusal(work):
    """The error, if there is one. Only an `InputError` that names a file will do."""
    try:
        work()
    except InputError as failure:
        if not (failure.place and failure.place.file):
            raise
        return failure
    return None


def paths_in(node, path=()):
    """Every value below some settings, with the keys that lead to it."""
    if isinstance(node, dict | list):
        for key, child in node.items() if isinstance(node, dict) else enumerate(node):
            yield (*path, key), child
            yield from paths_in(child, (*path, key))


def with_value(settings, path, value):
    changed = node = copy.deepcopy(settings)
    for key in path[:-1]:
        node = node[key]
    if value is REMOVED:
        del node[path[-1]]
    else:
        node[path[-1]] = value
    return changed


@st.composite
def damaged_settings(draw, settings):
    """One value becomes another of its type, junk, or nothing."""
    found = list(paths_in(settings))
    path, value = draw(st.sampled_from(found))
    alike = [other for _, other in found if type(other) is type(value)]
    choices = (NUMBERS if isinstance(value, int | float) else alike, alike, (*_JUNK, REMOVED))
    return with_value(settings, path, draw(st.one_of(*map(st.sampled_from, choices))))


@st.composite
def damaged_bytes(draw, content):
    """A few bytes are replaced, a stretch is repeated, or the end is lost."""
    start = draw(st.integers(0, len(content)))
    end = start + draw(st.integers(0, 12))
    scrap = draw(st.sampled_from([*_SCRAPS, content[start : end + 40] * 2, None]))
    return content[:start] if scrap is None else content[:start] + scrap + content[end:]


@st.composite
def damaged_number(draw, content):
    """One number outside the comments becomes another."""
    numbers = [one for one in re.finditer(rb"#.*|(-?[0-9][0-9.e-]*)", content) if one[1]]
    chosen, value = draw(st.sampled_from(numbers)), draw(st.sampled_from(NUMBERS))
    return content[: chosen.start()] + str(value).encode() + content[chosen.end() :]


def damaged_text(content):
    return damaged_number(content) | damaged_bytes(content)
