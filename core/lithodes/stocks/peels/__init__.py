"""A stock as it would have been assessed some years earlier."""
