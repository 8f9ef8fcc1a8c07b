"""In-season advice at set times."""
