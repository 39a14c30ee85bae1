"""The words for all that a user is told about a sample or a result."""
