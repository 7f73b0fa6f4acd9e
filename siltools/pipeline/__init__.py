"""The steps of a run, which the Prefect flow and the direct runner both call."""
