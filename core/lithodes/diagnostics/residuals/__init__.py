"""Pearson and one-step-ahead residuals."""
