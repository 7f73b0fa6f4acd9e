"""What each page and each part of the report says, as tiles, tables and figures."""
