"""The analysis as one value: its changes, their history, and where it is kept."""
