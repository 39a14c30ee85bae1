"""The tuned numbers behind the components. docs/methods.md gives the method."""

import numpy as np

# The search
MOST_COMPONENTS = 5  # unless their number is given
SCALE_REPLICATES = 99  # null samples, to compare the dimensions
DIMENSIONS = (1, 2, 3, 5, 7, 12)  # that are searched, besides k
ROUNDS = np.array([(6, 3), (2, 20)])  # starts kept, and steps
ROWS_TO_POLISH = 100  # for each dimension; with fewer, more dimensions add mostly noise
RELATED = 0.3  # the correlation of two directions that show one structure
CLEARER = 3.0  # the factor in excess divergence by which the later one wins

# What is said of a component
SPLITS = 2  # of the rows into halves, for its stability
MOST_SPLIT_ROWS = 4000
TRIES = 3  # for a half may meet other components first
SAME = 0.9  # the correlation at which it has been found again
LINED_UP = 0.4  # the share of its variance that a column must explain
FAR_SCORE = 2.4  # standard deviations
MOST_LEADING = 3  # rows beyond them, if they are to lead it
