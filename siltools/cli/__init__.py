"""The command. It is the only part that starts flows or the dashboard."""
