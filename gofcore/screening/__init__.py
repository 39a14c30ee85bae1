"""Checks new observations against a reference sample."""
