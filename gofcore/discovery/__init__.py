"""Outliers, components and causes, built on the two pursuits."""
