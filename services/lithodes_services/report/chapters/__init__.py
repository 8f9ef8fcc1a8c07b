"""A module for each chapter. Each yields the notices, tables and figures that apply."""
