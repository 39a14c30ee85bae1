"""Curves and tables: reading, preparing, simulating, and turning them into scores."""
