"""The warnings of samples and results."""

from gofcore.wording.remarks import Remark, Template


class Caution(Template):
    """A doubt about the data or the settings."""

    POWER_FITTED = "The power was fitted to these data, so p-values are a little optimistic."
    FEW_YEARS = """The {noun}s follow the seasons, but span under four years. That is too few to
        tell a yearly wave from clusters, so the p-value may be too small."""
    UNEQUAL_TRIALS = """The curves differ in length, so the ends of the short ones were made up. If
        they are trials, put each on 0 to 100% first, with the preparation step normalise_time."""
    SPARSE_COLUMNS = """Too few rows have a value in {columns:list} to draw the others from, so no
        such column was tested. To test it, first drop the rows with gaps."""
    INTERPOLATION_MISLEADS = "Interpolated gaps can make smooth Gaussian curves look non-Gaussian."
    FACTOR_BY_NAME = """The whole numbers in '{name}' were taken as levels of a factor, because of
        its name. Write number({name}) for a linear effect, or factor({name}) to confirm."""
    DUPLICATES = """Exact duplicates: {count:count {noun}} ({labels:list}). Repeats can look like
        heavy tails; if they are copies, drop them."""
    FEW_ROWS = """{count:count {noun}} are few for k = {rank}: the p-value is valid but the test is
        weak. Try k = {better} or less."""
    WIDE_TABLE = """Only the first {rank:count principal component} of the {columns} standardised
        columns were analysed. Raise k to include more."""
    GROSS_VALUE = """{value:g} in {place} is far beyond all other values ({count:count such value}
        in all). So that it does not hide the rest, the tests take it as {capped:.3g}. Correct it,
        or mark it as missing."""
    EXTREMES_LEFT_OUT = """{count:count {noun}} left out. If they were picked for looking extreme,
        this p-value is optimistic: any sample looks more Gaussian without its extremes."""
    BASIS_UNUSED = """The {basis} basis was not used: a table is described by its own columns. If
        each row is a curve, give Curves, or read the file with the layout 'rows'."""
    NULL_UNAVAILABLE = """The {name} null was asked for, but {test} has none and assumes
        independence."""
    DEPENDENCE_IGNORED = """Serial dependence: each {noun} is correlated with those before it, and
        {test} cannot allow for that. Differencing, detrending or picking one group may help."""
    OUTSIDE_THE_PROCESS = """The curves differ from the mean where this process cannot, as when a
        Wiener path does not start at 0. The p-value ignores that; check the mean and the grid."""
    LOW_RANK_COVARIANCE = "k was lowered from {asked} to {k}, the rank of the covariance."
    GRID_THINNED = "One grid point in {every} was used, to keep the covariance small."
    RATE_UNUSED = "rate was not used: it belongs to covariance='ou'."
    UNLIKE_SCALES = "The columns differ much in scale, so the directions see mostly the largest."
    DIRECTIONS_UNUSED = "directions was not used: it applies to curves, and these data are a table."
    MANY_TIES = "Many values are tied. The null repeats the ties, but is approximate."
    UNRELIABLE_DIRECTION = """With n = {n} in {k} dimensions, a direction found by divergence is
        unreliable: it takes about {needed} {noun}s a dimension. This does not bias the p-values."""
    GAMMA_UNUSED = "gamma was not used: it belongs to divergence='power'."
    TRIMMED = "Trimmed {count:count {noun}}: {labels:list}."
    DIRECTIONS_FIXED = """The standard errors treat the directions as given; estimated ones add
        uncertainty."""
    OUTSIDE_THE_BASIS = """The direction lies partly outside the basis; the nearest one in it was
        used."""
    ONE_DIRECTION = "This assumes that exactly one direction is not Gaussian."
    FEW_RESAMPLES = "So few resamples cannot reach this confidence. Raise n_null."
    VARIANCE_UNUSED = "variance was not used, because k was given."
    GROUP_NOT_TESTED = "{name} was not tested. {error}"
    NO_GROUP = "Left out, with no value for {factor}: {labels:list}."
    GAPS = "{count:count missing value} ({share}) in {rows:count {noun}}"
    GAPS_INTERPOLATED = "Filled {gaps} by linear interpolation."
    GAPS_DRAWN = """Imputed {gaps} by random draws from a Gaussian model of the other
        {noun}s.{mostly:if  Over half is imputed in those labelled |}{mostly:list}{mostly:if .|}"""
    GAPS_REDRAWN = """The preparation was repeated with the gaps drawn, not
        interpolated.{remarks:if  |}{remarks}"""
    FEW_SHARED_TIMES = """{caution} The curves share too few times for their gaps to be drawn; put
        them on one grid."""
    RARE_POINTS = """Too few curves were seen at {count:count point} ({points:list}) to test there,
        so all were interpolated."""
    TIMES_MERGED = "Times that nearly agree were tested as one: {pairs:list}."
    EMPTY_ROWS = "Left out {count:count {noun}}, too empty to use: {labels:list 12}."
    EFFECTS_DILUTED = """{share:.0%} of the values were imputed without the model, which weakens any
        effect where they lie. To test a column with many gaps, take it alone."""
    INCOMPLETE_ROWS = "Left out {count:count {noun}} with missing values: {labels:list 12}."
    LOOKS_LIKE_A_SUBJECT = """The column '{name}' may say who was measured. {allowed:if Allowing for
        it hides any subject who is odd as a whole|Observations that share it are alike, but this
        test takes them as unrelated}. Choose it as the subject on the page Test, or write
        (1|{name}) in check_model."""
    ROWS_WITHOUT_DESIGN = """Left out {count:count {noun}}, with no value for {terms}:
        {labels:list 12}."""
    REMEDY_CHOSEN = """The remedy “{name}” was chosen by looking at these data, so later p-values
        are optimistic (too large)."""
    GROUPS_PICKED = """The groups in {name} were picked by looking at these data, so p-values from
        here on are optimistic."""
    COARSE_VALUES = """Heavy rounding or discrete values
        {columns:if in |at most grid points}{columns:list}: there are few distinct values, with many
        ties, and that alone can make a test reject."""
    COUNTERS = """Left out, as a mere numbering of the rows: {columns:list}. If it is a covariate,
        such as age or year, name it under “Allow for” (adjust)."""
    IDLE_COLUMNS = """k was lowered to {k}: these columns are constant, or combinations of earlier
        ones{faint:if  up to rounding|}: {columns:list}.{faint:if  Set k to search them too.|}"""
    K_LOWERED = "k was lowered from {asked} to {k}: {why}."
    REST_IS_FAINT = """each further direction has under {percent:.1g}% of the variance, and may hold
        only rounding or interpolation error. Set k to search them too"""
    MUCH_IS_MISSING = "{share:.0%} of the values are missing"
    FEW_POINTS = "the curves' points support no more"
    FILLING_SHOWS = """in further directions the {noun}s vary too little to be told from the filling
        of their gaps"""
    LOW_RANK = "the {noun}s vary in only {k:count independent direction} here"
    FAINT_DIRECTIONS = """k = {k} takes in {count:count direction} with under {percent:.1g}% of the
        variance. Rounding or interpolation error there can make Gaussian data look non-Gaussian."""
    GAPPY_DRIVERS = """Some influential observations had many missing values: {curves:list}. The
        finding may come from how those were filled in."""
    WILD_READINGS = """Single readings lie far from their own curves: {readings:list}. The test
        takes them for noise; check them."""
    MODELLED = """The curves have times of their own, so they are tested through a Gaussian model of
        {splines:count spline} and noise. Their points support {scores:count score}, and reveal
        {shares:list} of the variance. The rest was drawn from the model, so a finer departure
        cannot show. The times must not depend on values that were not seen."""
    IN_GROUP = "{name}: {warning}"
    NOT_CONVERGED = "{fit} did not converge, so the result is approximate."
    FEWER_GROUPS = "Only {count} of the {asked} groups asked for could be told apart."
    ONLY_A_CANDIDATE = "There is no evidence of a component; this is only the best candidate."
    SIZES_EQUALISED = "The rows were rescaled, which makes any sample look more Gaussian."


# These say what was done, and call for no action.
_FOR_THE_RECORD = (
    *(Caution.K_LOWERED, Caution.WIDE_TABLE, Caution.LOW_RANK_COVARIANCE, Caution.GRID_THINNED),
    *(Caution.GAPS_DRAWN, Caution.GAPS_REDRAWN, Caution.TIMES_MERGED, Caution.MODELLED),
    Caution.NOT_CONVERGED,
)
_ABOUT_PVALUES = (
    *(Caution.POWER_FITTED, Caution.REMEDY_CHOSEN, Caution.GROUPS_PICKED, Caution.FEW_YEARS),
    *(Caution.EXTREMES_LEFT_OUT, Caution.FEW_ROWS, Caution.COARSE_VALUES),
)


def needs_attention(warning: str, beside_a_pvalue: bool = True) -> bool:
    """Whether a warning may change what the user does about the result that it stands beside."""
    if not isinstance(warning, Remark) or warning.fields.get("mostly"):
        return True
    return warning.kind not in _FOR_THE_RECORD + (() if beside_a_pvalue else _ABOUT_PVALUES)
