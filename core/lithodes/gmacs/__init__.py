"""Reads GMACS folders. The parsers know the file layouts, and `convert` what they mean."""
