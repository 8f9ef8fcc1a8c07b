"""Finds the best parameters of a recorded model, and says how far to trust them."""
