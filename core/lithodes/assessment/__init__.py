"""The straight line: find a stock, read it, fit it and advise."""
