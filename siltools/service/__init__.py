"""The logs of a running plant, put through the exact model. All of it is ours.

Moments are hours since 1970, as in ``siltools.model.dates``.
"""
