"""Whole analyses: their settings, the tests by name, and the Lab's lessons."""
