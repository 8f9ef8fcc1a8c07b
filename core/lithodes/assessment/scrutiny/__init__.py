"""Signs that a fit is wrong although it converged, each with the observation behind it."""
