"""What figures and tables need from a fitted stock, beyond its `Assessment`."""
