"""The tables of a fit that need its stock: rates, numbers at size and curves."""
