"""Says a length-based stock in GMACS's files: `convert`, the other way round."""
