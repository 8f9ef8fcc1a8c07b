"""Tells people of new advice, failed firings and the catch, by webhook and by e-mail."""
