"""Functional safety for a whole plant: target SIL, achieved SIL and their uncertainty."""
