"""The check of a linear model: its errors, their spread, and whether its conclusions hold."""
