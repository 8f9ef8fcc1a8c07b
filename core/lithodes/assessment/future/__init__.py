"""A fitted length-based stock in the years to come, on many paths at once."""
