"""A triangular mesh, within each of whose triangles a field is linear."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from lithodes.kinds.cpue.covariates import Floats, Integers, Mask

# As a share of a triangle. A point on the mesh's edge may have been rounded to just outside it.
_JUST_OUTSIDE = 1e-3
_HEIGHT = math.sqrt(3) / 2
_FINER = 0.97


@dataclass(frozen=True, eq=False)
class Mesh:
    vertices: Floats
    """Axes: vertex, and x or y."""
    triangles: Integers

    @cached_property
    def _sides(self) -> Floats:
        """Axes: triangle, the corner that is opposite, and x or y."""
        corners = self.vertices[self.triangles]
        return np.roll(corners, 1, axis=1) - np.roll(corners, -1, axis=1)

    @cached_property
    def _signed_areas(self) -> Floats:
        (x0, y0), (x1, y1), _ = self._sides.transpose(1, 2, 0)
        areas: Floats = (x0 * y1 - x1 * y0) / 2
        return areas

    @property
    def areas(self) -> Floats:
        return np.abs(self._signed_areas)

    def first_folded(self) -> int | None:
        """Neighbours that are walked round the same way take their side in opposite directions."""
        turned = np.where(self._signed_areas[:, None] > 0, self.triangles, self.triangles[:, ::-1])
        walked: set[tuple[int, int]] = set()
        for at, (a, b, c) in enumerate(turned.tolist()):
            if not walked.isdisjoint(sides := {(a, b), (b, c), (c, a)}):
                return at
            walked |= sides
        return None

    @property
    def usual_side(self) -> float:
        return float(np.median(np.linalg.norm(self._sides, axis=2)))

    def mass(self) -> Floats:
        """Each vertex has a third of every triangle that it touches."""
        thirds = np.repeat(self.areas / 3, 3)
        return np.asarray(np.bincount(self.triangles.ravel(), thirds), dtype=float)

    def stiffness(self) -> sparse.csc_array:
        parts = self._sides @ self._sides.transpose(0, 2, 1) / (4 * self.areas[:, None, None])
        rows, columns = np.repeat(self.triangles, 3, axis=1), np.tile(self.triangles, 3)
        return sparse.csc_array((parts.ravel(), (rows.ravel(), columns.ravel())))

    def weights_at(self, points: Floats) -> tuple[sparse.csr_array, Mask]:
        """Points by vertices, which gives a field's value at each; and those that are outside."""
        order = np.argsort(points[:, 0])
        xs, depth = points[order, 0], np.full(len(points), -np.inf)
        found, weights = np.zeros(len(points), dtype=np.intp), np.zeros((len(points), 3))
        for at, corners in enumerate(self.vertices[self.triangles]):
            low, high = corners[:, 0].min(), corners[:, 0].max()
            margin = _JUST_OUTSIDE * (high - low)
            near = order[slice(*np.searchsorted(xs, [low - margin, high + margin]))]
            shares = (points[near] - corners[0]) @ np.linalg.inv(corners[1:] - corners[0])
            shares = np.column_stack([1 - shares.sum(axis=1), shares])
            is_deeper = shares.min(axis=1) > depth[near]
            near, shares = near[is_deeper], shares[is_deeper]
            found[near], weights[near], depth[near] = at, shares, shares.min(axis=1)
        cells = weights.ravel(), self.triangles[found].ravel(), 3 * np.arange(len(points) + 1)
        return sparse.csr_array(cells, (len(points), len(self.vertices))), depth < -_JUST_OUTSIDE


def mesh_around(points: Floats, most_vertices: int) -> Mesh:
    """The finest lattice of equal triangles that covers the points, with a rim of one more.

    Its vertices lie at no pot, so it can be shown. The rim keeps the mesh's edge, where a field
    varies too much, away from the data.
    """
    side = float(np.ptp(points, axis=0).max())
    # A point on a corner of the lattice would be in whichever triangle rounding chose.
    origin = points.min(axis=0) - side * np.array([0.01234, 0.00567])
    mesh = _lattice(points, origin, side := 4 * side)
    # Records at only a few places never fill the vertices.
    for _ in range(300):
        finer = _lattice(points, origin, side := _FINER * side)
        if len(finer.vertices) > most_vertices:
            break
        mesh = finer
    return mesh


def _lattice(points: Floats, origin: Floats, side: float) -> Mesh:
    """A vertex's steps along the lattice's two axes are kept as one complex number."""
    axes = side * np.array([[1, 0], [0.5, _HEIGHT]])
    whole, part = np.divmod((points - origin) @ np.linalg.inv(axes), 1)
    cells, is_upper = whole @ np.array([1, 1j]), part.sum(axis=1) > 1
    shapes = np.array([0, 1, 1j]), np.array([1, 1 + 1j, 1j])
    held = [np.unique(cells[is_upper == upper])[:, None] + shapes[upper] for upper in (0, 1)]
    inner = np.unique(np.concatenate(held))
    corners = np.vstack([np.unique(inner[:, None] - one)[:, None] + one for one in shapes])
    steps, triangles = np.unique(corners, return_inverse=True)
    vertices = origin + np.column_stack([steps.real, steps.imag]) @ axes
    return Mesh(vertices, triangles.reshape(-1, 3))
