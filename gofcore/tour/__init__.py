"""The tour of a sample's scores, and the lineup."""
