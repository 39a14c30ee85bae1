"""The notes of samples and results."""

from gofcore.wording.remarks import Template


class Note(Template):
    """What was done to a sample, and what a p-value allows for."""

    GRID_SORTED = "The grid was sorted into increasing order."
    BRIDGED = "Subtracted the line between each curve's ends."
    OWN_LINES_REMOVED = "Removed each curve's own straight line."
    DIFFERENCES_ALONG = "Took differences along each curve."
    RESTRICTED = "Kept the {count:,} points from {start:g} to {stop:g}."
    SMOOTHED = "Smoothed by {functions} {basis} functions."
    TIME_NORMALISED = """Put each curve's time on 0 to 100%, and kept its duration as the covariate
        {name}."""
    RESAMPLED = "Interpolated onto {points:,} even points."
    VARIABLES_KEPT = "Kept {names:list}."
    REMEDY = "Remedy: {name}."
    GROUP_KEPT = "Kept the {count:count {noun}} of group {group}."
    ROWS_KEPT = "Kept {count:count {noun}} ({labels:list})."
    DRIFT_REMOVED = "Removed the linear drift from the first {noun} to the last."
    DIFFERENCES = "Subtracted from each {noun} the one before."
    GROUP_NAMED = "Named {count:count {noun}} “{name}”, in the factor {factor}."
    FACTOR_ADDED = "Added the factor {name}."
    LOGARITHMS = "Took natural logarithms."
    BLOCKS = """The {noun}s come in blocks with different means, as in a file sorted by group. That
        counts as evidence against Gaussianity."""
    RESIDUALS = "Tested the residuals after {design}."
    COPULA_OF_SCORES = "This is the copula of the curves' scores, not of their values."
    NULL_WITHIN_GROUPS = "The p-value allows for {allowed} within {groups:list}."
    PENALISED = "Smoothed by penalised splines with {freedom:list} degrees of freedom."
    DERIVATIVE = "Took the {first:if first|second} derivative of each curve's cubic spline."
    SNV = "Centred and scaled each curve by its own mean and standard deviation (SNV)."
    MSC = "Took out each curve's offset and slope against the mean curve (MSC)."
    SAVGOL = """{derivative:if Took the |Smoothed by}{derivative}{derivative:if  derivative by|} a
        Savitzky–Golay filter of {window} points and degree {degree}."""
    WARPED = "Aligned the curves by {method} registration."
    SHIFTED = "Aligned the curves by shift registration; all cover {start:g} to {stop:g}."
    DROPPED = "Dropped {count:count {noun}}{why}{labels:if  (|}{labels:list}{labels:if )|}."
    WITH_GAPS = " with gaps"
    WITH_MANY_GAPS = " with over {most:.0%} missing"
    AS_REPEATS = " that repeated earlier ones"
    POINTS_DROPPED = "Dropped the points that no curve has: {points:list}."
    OFFSET = "Added {amounts:list 8}."
    POWER = """Took the {fitted:if fitted |}power
        {exponents:list 8}{logarithm:if  (0 is the logarithm)|}{form}."""
    NULL = "The p-value allows for {allowed}."
    NULL_CHOSEN = """Neighbouring {noun}s are correlated, as in a time series, so the p-value allows
        for {allowed}."""
    YEARS_ASSUMED = "The labels were taken as years."
    SHOCKS = "The strongest evidence is in the changes from one {noun} to the next."
    REMEDY_FAILED = "Could not {action}. {error}"
    NOT_TRIED_GAPS = "Not tried as a cause, with over 10% missing: {names:list}."
    NOT_TRIED_LEVELS = "Not tried as a cause, with under two rows a level: {names:list}."
    NOT_TRIED_CONSTANT = "Not tried as a cause, being constant: {names:list}."
    NOT_TRIED_EMPTY = "Not tried as a cause, having no values: {names:list}."
    NOT_TRIED_WEAK = "Not tried as a cause, since twelve others explain more: {names:list}."
    YEO_JOHNSON = ", in Yeo and Johnson's form where values reach 0 or less"
