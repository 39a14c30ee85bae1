"""Hands an analysis over: as one HTML file, as tables, as JSON, and as a script."""
