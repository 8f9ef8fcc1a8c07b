"""Weights of size compositions, tuned to convergence."""
