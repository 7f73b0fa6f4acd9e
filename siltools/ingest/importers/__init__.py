"""Formats that say what their values are, and so need no layout: Open-PHA and VDMA 66413."""
