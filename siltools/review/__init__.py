"""What ``siltools review`` does behind its pages: it reads a folder, changes it and runs it."""

PROJECT_VARIABLE = "SILTOOLS_REVIEW_PROJECT"
"""The environment variable that tells the pages which project to work on."""
