"""Reads a mesh from its two tables."""

import numpy as np

from lithodes.errors import InputError, Place
from lithodes.files.columns import Columns
from lithodes.files.rows import one_row_each
from lithodes.kinds.cpue.covariates import Floats
from lithodes.survey.spatial.mesh import Mesh
from lithodes.survey.spatial.settings import MAX_VERTICES

# Of the usual triangle's area.
_SLIVER = 1e-9


def place_columns(table: Columns, x: str, y: str) -> tuple[str, str]:
    """Those of the records, or else plain x and y."""
    names = ("x", "y") if x not in table and "x" in table and "y" in table else (x, y)
    table.require_columns(*names)
    return names


def _as_from_r(table: Columns, count: int) -> list[str]:
    """The first columns of a matrix, as R heads them, or none."""
    headed = ([f"{letter}{at + 1}" for at in range(count)] for letter in "vx")
    return next((names for names in headed if all(one in table for one in names)), [])


def _places(vertices: Columns, x: str, y: str) -> Floats:
    if y in vertices or "y" in vertices or not (names := _as_from_r(vertices, 2)):
        names = list(place_columns(vertices, x, y))
    elif three := _as_from_r(vertices, 3):
        problem = "should be zero, as the third coordinate of a flat mesh"
        vertices.require(vertices.numbers(three[2]) == 0, three[2], problem)
    return np.column_stack([vertices.numbers(one) for one in names])


def read_mesh(vertices: Columns, triangles: Columns, x: str, y: str) -> Mesh:
    vertices.require_rows()
    triangles.require_rows()
    if len(vertices) > MAX_VERTICES or len(triangles) > 2 * MAX_VERTICES:
        problem = f"the limit is {MAX_VERTICES:,} vertices, and twice as many triangles"
        raise InputError(problem, Place(vertices.file))
    places = _places(vertices, x, y)
    numbers = list(range(1, len(vertices) + 1))
    if "vertex" in vertices:
        one_row_each(vertices, numbers := vertices.numbers("vertex").tolist(), "vertex")
    rows, columns = {number: row for row, number in enumerate(numbers)}, []
    names = triangles.names if len(triangles.names) == 3 else _as_from_r(triangles, 3) or "abc"
    triangles.require_columns(*names)
    for name in names:
        columns.append([rows.get(one, -1) for one in triangles.numbers(name).tolist()])
        problem = f"should be a vertex of {vertices.file}, which count from {min(numbers):g}"
        triangles.require(np.array(columns[-1]) >= 0, name, problem)
    mesh = Mesh(places, np.array(columns).T)
    one_row_each(triangles, [frozenset(one) for one in mesh.triangles.tolist()], ", ".join(names))
    if (is_flat := mesh.areas <= _SLIVER * np.median(mesh.areas)).any():
        raise triangles.fault(int(is_flat.argmax()), ", ".join(names), "this triangle has no area")
    if (folded := mesh.first_folded()) is not None:
        problem = f"this triangle overlaps another; check the order of the rows of {vertices.file}"
        raise triangles.fault(folded, ", ".join(names), problem)
    if unused := set(range(len(places))) - set(mesh.triangles.ravel().tolist()):
        raise InputError("this vertex is in no triangle", vertices.place(min(unused)))
    return mesh
