"""Turns the bytes that people save into text and rows."""
