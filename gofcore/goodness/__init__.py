"""Tests of fit: random projections, randomized tests, Cramér-von Mises, classical tests."""
