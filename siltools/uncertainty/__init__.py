"""Sampling, summaries, sensitivity and fuzzy inference."""
