"""The tuned numbers behind the groups. docs/methods.md gives the method."""

# Where groups are sought
USUAL_DIMENSION = 5  # leading scores
OTHER_DIMENSIONS = (3, 8)
MOST_COLUMNS = 13  # of a table that is searched in its own columns
MOST_FITTED_ROWS = 2000  # a larger sample is fitted on so many, picked at random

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
AS_STABLE = 0.05  # a difference in overlap that BIC may overrule
MINOR_CLUMP = 1 / 3  # of the largest group; a far clump below it may be outliers
SMALL_GROUP = 0.25  # of the sample; its members are measured against the whole too
MATCH = 0.7  # the least F1 score with a level, or with one end of a number's range
TELLING = 0.5  # how much more often the members must have that level than the others
MOST_LEVELS = 200
