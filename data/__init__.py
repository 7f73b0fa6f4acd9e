"""Example projects and open reference tables, installed as ``siltools_data``."""
