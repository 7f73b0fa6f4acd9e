"""How the files were read."""
