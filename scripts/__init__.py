"""Scripts that keep the project's own data. They are not installed."""
