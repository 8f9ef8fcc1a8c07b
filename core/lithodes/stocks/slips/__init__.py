"""Input that is valid, and that an honest slip would also give. None of this needs a fit.

The limits were set on accepted assessments and on `benchmarks/slips.py`, which measures them.
"""
