"""What ``siltools explain`` says: from a verdict down to its source cells, as plain text."""
