"""A Matern field on a mesh, as Lindgren, Rue and Lindstrom (2011) approximate it."""

import math

import numpy as np
from scipy import sparse

from lithodes.kinds.cpue.covariates import Floats
from lithodes.survey.spatial.mesh import Mesh


class Matern:
    """Its precision is tau^2 (kappa^4 C + 2 kappa^2 G + G C^-1 G).

    The range is sqrt(8) / kappa, and the SD is 1 / (sqrt(4 pi) tau kappa).
    """

    def __init__(self, mesh: Mesh) -> None:
        mass, self._g = mesh.mass(), mesh.stiffness()
        self.size, self._c = len(mass), sparse.diags_array(mass, format="csc")
        self._g_twice = self._g @ sparse.diags_array(1 / mass) @ self._g
        self._log_mass = float(np.log(mass).sum())
        # With these, the determinant needs no factorization at any range.
        roots = np.linalg.eigvalsh(self._g.toarray() / np.sqrt(np.outer(mass, mass)))
        self._roots = np.maximum(roots, 0.0)

    def precision(self, log_range: float, log_sd: float) -> sparse.csc_array:
        kappa_2, scale = _constants(log_range, log_sd)
        return sparse.csc_array(scale * (kappa_2 * self._c + 2 * self._g + self._g_twice / kappa_2))

    def log_determinant(self, log_range: float, log_sd: float) -> float:
        kappa_2, scale = _constants(log_range, log_sd)
        of_roots = 2 * float(np.log(kappa_2 + self._roots).sum())
        return self.size * math.log(scale / kappa_2) + self._log_mass + of_roots

    def slopes(self, log_range: float, log_sd: float, moments: Floats, fields: int) -> Floats:
        """In the log range and log SD, of half of tr(Q moments) - fields x log det Q."""
        kappa_2, scale = _constants(log_range, log_sd)
        c, g, g_twice = (one.multiply(moments).sum() for one in (self._c, self._g, self._g_twice))
        log_det_by_range = 2 * self.size - 4 * np.sum(kappa_2 / (kappa_2 + self._roots))
        by_range = scale * (g_twice / kappa_2 - kappa_2 * c) - fields * log_det_by_range / 2
        by_sd = fields * self.size - scale * (kappa_2 * c + 2 * g + g_twice / kappa_2)
        return np.array([by_range, by_sd])


def _constants(log_range: float, log_sd: float) -> tuple[float, float]:
    """Kappa squared, and tau squared times that."""
    return 8 * math.exp(-2 * log_range), math.exp(-2 * log_sd) / (4 * math.pi)
