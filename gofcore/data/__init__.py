"""Curves and tables: converting, preparing and simulating them."""
