"""The tuned numbers behind the outliers. docs/methods.md gives the method."""

# Distances
OUTLIER_SHARE = 0.2  # of the level; the rest is for the components
ROBUST_DIMENSIONS = (1, 2, 3, 5, 8, 13)  # of the robust fits, besides the largest
ROWS_A_DIMENSION = 4
CORE_SHARE = 0.65  # of the rows, in the first robust fit
GROWTH_REGION = 0.975  # the prediction region by which that fit grows
POINTWISE_SHARE = 0.2  # of the outliers' level, for single points or cells
MOST_SIMULATED_ROWS = 2000  # in a null sample; beyond it the limits are extrapolated
SIMULATED_ROWS_IN_ALL = 20_000
SMOOTHED_TAIL = 0.1  # of the null samples, to which an exponential tail is fitted
MOST_PEELED = 0.2  # of the rows
PEELING_ROUNDS = 100  # at most; a large sample is peeled several rows at a time

# The ranking and its cut
NEIGHBOURHOOD = 0.1  # of the rows
MOST_NEIGHBOURS = 2000  # of a larger sample, an even pick of so many rows serves
FENCE = 2.0  # robust standard deviations of the log distance, above its median
MANY_OUTLIERS = 0.05  # of the sample
SURELY_A_GROUP = 20  # rows; a smaller far cluster is listed as outliers

# How an outlier is odd
BROAD_SHAPES = (0, 1, 2, 3, 5, 7, 12)  # the numbers of leading components that are allowed for
UNUSUAL = 2.5  # standard deviations; a level, a shift or a cell beyond this is odd in itself
NARROW = 0.1  # of the grid, for a peak
ISOLATED = 0.6  # of a peak's height, which the curve stays below elsewhere
LARGEST_SHIFT = 0.3  # of the grid
LEFT_AFTER_SHIFT = 0.3  # of the residual's variance, if timing is to explain it
PLAIN = 4.0  # standard deviations; a departure this large needs no finer look
SHOWN_ALONE = 0.8  # of the joint departure, which one variable must show to be named
