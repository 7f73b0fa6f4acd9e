"""Charts as SVG and HTML. Each is drawn once, for the dashboard and the report alike."""
