"""A stock made of sub-stocks, each of which is assessed on its own."""
