"""A stock's management history: its tables as they are read, and the slips to look for."""
