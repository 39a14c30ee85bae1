"""The remedies that `explain` tries, and how much of the departure each removes."""
