"""Projection pursuit by φ-divergences (Touboul, 2010)."""
