"""Retrospective peels and Mohn's rho."""
