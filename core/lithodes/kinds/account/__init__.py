"""Accounts for every row and column of a table of surveys, hauls, pots or tickets."""
