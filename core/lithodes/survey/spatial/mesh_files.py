"""Reads a mesh from its two tables."""

import numpy as np

from lithodes.errors import InputError, Place
from lithodes.files.columns import Columns
from lithodes.files.rows import one_row_each
from lithodes.survey.spatial.mesh import Mesh
from lithodes.survey.spatial.settings import MAX_VERTICES

# Of the usual triangle's area.
_SLIVER = 1e-9


def place_columns(table: Columns, x: str, y: str) -> tuple[str, str]:
    """Those of the records, or else plain x and y."""
    names = ("x", "y") if x not in table and "x" in table and "y" in table else (x, y)
    table.require_columns(*names)
    return names


def read_mesh(vertices: Columns, triangles: Columns, x: str, y: str) -> Mesh:
    vertices.require_rows()
    triangles.require_rows()
    if len(vertices) > MAX_VERTICES or len(triangles) > 2 * MAX_VERTICES:
        problem = f"the limit is {MAX_VERTICES:,} vertices, and twice as many triangles"
        raise InputError(problem, Place(vertices.file))
    places = np.column_stack([vertices.numbers(one) for one in place_columns(vertices, x, y)])
    numbers = list(range(1, len(vertices) + 1))
    if "vertex" in vertices:
        one_row_each(vertices, numbers := vertices.numbers("vertex").tolist(), "vertex")
    rows, columns = {number: row for row, number in enumerate(numbers)}, []
    names = triangles.names if len(triangles.names) == 3 else ("a", "b", "c")
    triangles.require_columns(*names)
    for name in names:
        columns.append([rows.get(one, -1) for one in triangles.numbers(name).tolist()])
        problem = f"should be a vertex of {vertices.file}, which count from {min(numbers):g}"
        triangles.require(np.array(columns[-1]) >= 0, name, problem)
    mesh = Mesh(places, np.array(columns).T)
    one_row_each(triangles, [frozenset(one) for one in mesh.triangles.tolist()], ", ".join(names))
    if (is_flat := mesh.areas <= _SLIVER * np.median(mesh.areas)).any():
        raise triangles.fault(int(is_flat.argmax()), ", ".join(names), "this triangle has no area")
    if unused := set(range(len(places))) - set(mesh.triangles.ravel().tolist()):
        raise InputError("this vertex is in no triangle", vertices.place(min(unused)))
    return mesh
