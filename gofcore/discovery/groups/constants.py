"""The tuned numbers behind the groups. docs/methods.md gives the method."""

# Where groups are sought
DIMENSIONS = (5, 3, 8)  # leading scores; the first serves if the number of groups is given
MOST_FITTED_ROWS = 2000  # a larger sample is fitted on an even pick of so many

# Mixtures
MOST_COMPONENTS_IN_A_MIXTURE = 9
MOST_GROUPS_ASKED = 30
FEWEST_ROWS = 5  # in a group
EM_ITERATIONS = 40
EM_TOLERANCE = 1e-3  # the gain in log likelihood for each row
PRIOR_ROWS = 0.5  # of the sample's own covariance, so that no component collapses

# Valleys
DEEP = 2.5  # standard errors
BANDWIDTHS = (0.35, 0.5, 0.75, 1.0)  # of the standard deviation within the two sets
CURVED = 0.5  # the share of a principal component that the first two predict
FEWEST_FOR_CURVATURE = 12  # rows
NEIGHBOURS = 6  # of each row, in the graph along a curved cloud
MOST_GRAPH_ROWS = 500

# Which groups count, and what they match
STABLE = 0.6  # the mean overlap on halves below which a partition is not trusted
WELL_REPEATED = 0.75  # and above which it is (Hennig, 2007)
MINOR_CLUSTER = 1 / 3  # of the largest group; a far cluster below it may be outliers
SMALL_GROUP = 0.25  # of the sample; its members are ranked against the whole too
LEAST_GAIN = 6  # in BIC over one Gaussian; with less, small Gaussian samples show groups
STRONG_GAIN = 10  # and for groups that overlap
SIZEABLE = 0.1  # of the rows, in a group that overlaps others
APART = 1.0  # standard deviations between the means of two such groups
MATCH = 0.7  # the least F1 score with a level, or with one end of a number's range
TELLING = 0.5  # how much more often the members must have that level than the others
MOST_LEVELS = 200
MOST_CROSSED_LEVELS = 12  # of a factor that is tried together with another
MOST_CROSSED_FACTORS = 8
BETTER_MATCH = 0.1  # in F1, which two factors must gain over one

# Groups along time
BREAK = 3  # times the upper decile of the steps between a group's dates
MOST_PERIODS = 12
IN_SPELLS = 0.8  # of its members lie in its spells, which hold no more than that of all rows
