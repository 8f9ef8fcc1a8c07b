"""Slow work: accepted into the store, queued, and done in worker processes."""
