"""The settings and tables of a length-based stock, and the checks that tie them together."""
