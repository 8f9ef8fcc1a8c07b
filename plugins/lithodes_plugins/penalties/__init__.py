"""Penalties on quantities of the model."""

from lithodes_plugins.penalties.squares import (
    NormalPenalty,
    Smoothness,
    SquaredMean,
    SquaredSteps,
    SumOfSquares,
)

METHODS = (NormalPenalty, Smoothness, SquaredMean, SquaredSteps, SumOfSquares)
