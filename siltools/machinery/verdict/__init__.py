"""Puts a machine function's case to the methods, and gives its result rows."""
