"""Prefect flows and tasks, installed as ``siltools_flows``. Wiring only."""
