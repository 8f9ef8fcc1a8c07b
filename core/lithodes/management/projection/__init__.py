"""The stock in future years, under a harvest policy."""
