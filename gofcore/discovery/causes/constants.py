"""The tuned numbers behind the causes. docs/methods.md gives the method."""

# The departure, and the band
BROAD = 0.95  # of the variance, in the scores that are explained first
REGION = 0.95  # the Gaussian prediction region
SCALE_SAMPLES = 49  # from the null
CHANCE = 1.5  # standard deviations of the null that are put down to chance
BAND_SAMPLES = 399
BAND_POINTS = 400  # at most
NEGLIGIBLE = 1e-4  # of a point's variance

# What a remedy must do
HELPFUL = 0.3  # the share of the departure that remedies must remove to be its causes
MOST = 0.5  # and to explain most of it
ALMOST_ALL = 0.9  # and almost all of it
NEARLY_ALL = 0.95
CLEAR_RISE = 1.5  # the factor by which it must raise a p-value that is not at its floor
LEAST_STEP = 0.1  # the share that any one of them must remove
CLEARLY_BETTER = 0.1  # than a plainer transform
LEAST_DEPARTURE = 0.01  # less is within the noise of the measure
MOST_REMEDIES = 3
EFFECT_LEVEL = 0.002  # of the test that a column moves the mean
PLACEBOS = 19  # that it must beat
DRAWS = 3  # of the noise that replaces a term's effect

# Known columns and groups
COLUMNS_TRIED = 12  # as causes
COLUMNS_BEHIND_DEPENDENCE = 4
LEAST_KNOWN = 0.9  # the share of a column's values
MOST_DESCRIBED = 3  # outliers, groups, or members of a group
RETURNS = 0.05  # of the rows; groups that switch less often in time are periods

# Transforms and timing
LEAST_FACTOR = 2  # from the smallest value to the largest; within it any power is near linear
BACKGROUND = 0.02  # of the largest value; subtracting a blank may leave amounts so far below 0
SKEWED = 2  # standard errors
STILL_THERE = 3  # standard errors of skewness or kurtosis, without the outliers
FEWEST_POINTS = 10  # for aligning curves
TWINS = 5  # Gaussian samples that are aligned for comparison
MOST_ALIGNED_CURVES = 200
MOST_ALIGNED_POINTS = 200
CLEARLY_ALIGNED = 0.8  # of the variance that alignment leaves in those

# Sizes and discreteness
EQUALISING_ROUNDS = 12  # for data and null samples alike
GOES_WITH = 0.2  # the share of the variance of log size
PILE = 0.15  # of the rows, at one value
FEWEST_TIED = 8
FEW_VALUES = 12

# How much more of the departure each kind of remedy must remove than the simplest, to rank first
COSTS = {"groups": 0.0, "covariate": 0.01, "trend": 0.03, "transform": 0.05}
COSTS |= {"outliers": 0.08, "timing": 0.1, "spread": 0.2, "clusters": 0.2, "scale": 0.3}
