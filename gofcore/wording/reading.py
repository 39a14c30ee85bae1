"""The reader's notes and warnings."""

from gofcore.wording.remarks import Template


class ReadNote(Template):
    """How a file was read."""

    INTERPOLATED = "Each curve was interpolated linearly onto {points:,} even times."
    FLAGS_REMOVED = "Flags were taken off {count:count number}, such as '{example}'."
    WORDS_IGNORED = "Cells such as '{cell}' were read as {number}."
    GROUPS_FROM_FOLDERS = "Groups come from the folders."
    TITLES_SKIPPED = "Skipped {count:count line} of titles or units: {lines:list}."
    MISSING_IN_VARIABLES = "Missing: {count:,} of their values."
    VARIABLES = "The variables are {names:list 12}."
    MISSING = "Missing: {missing:count value}."
    NOT_USED = "Not used: {columns:list}."
    TIMES_AND_VALUES = "Times come from '{time}', values from '{value}'."
    KEYS = "A curve is one {keys}."
    LEAP_LEFT_OUT = "Left out 29 February, or a 53rd week."
    VECTORS_AS_COLUMNS = "The vectors {names:list} were taken as the columns of one table."
    NOT_THE_GRID = "Not taken as the grid: {names:list}."
    GRID_FROM_VECTOR = "The variable '{name}' was taken as the grid."
    COVARIATES = "Kept out of the values, as covariates: {columns}."
    ROLE = "{role}s come from '{column}'."
    EMPTY_COLUMNS = "Without any value: {columns:list}."
    BLANK_ROWS = "Skipped {blanks:count blank row}."
    HEADER_REPEATED = "Skipped the header where it came again."
    RULE_SKIPPED = "Skipped the rule at line {line}."
    SERIES_CUT = "The series '{column}' was cut into one curve a {period}."
    EXTRA_DAYS = "Left out {count:count row} for {extra}."
    COMMENTS = "Skipped {count:count line} of comments."
    REPEATED_ROWS = "Read once: {count:count row} repeated exactly ({line_word} {lines:list})."
    BRACKETS = "Whole numbers in brackets were read as negative."
    DAY_NUMBERS = "'{column}' was read as a spreadsheet's day numbers."
    NOT_CURVES = "Not read as curves: {columns:list}."
    GRID_FROM_COLUMN = "The grid comes from '{column}'."
    NO_GRID_COLUMN = "No column gives a grid, so the points are taken as evenly spaced."
    OWN_TIME_COLUMNS = "Each curve has its own column '{column}' before it."
    NO_GRID_IN_HEADER = "The header gives no grid, so the points are taken as evenly spaced."
    GRID_FROM_HEADER = "The grid comes from the header and runs from {first:g} to {last:g}."
    GRID_GIVEN = "The grid is the one given."
    CELLS = "Read only the cells {cells}."
    WHERE = "Read only the rows with {conditions}."
    STACKED = "Stacked {count:count object}: {names:list 3}."
    JOINED_IN_ORDER = "The entries of '{name}' go with them in that order."
    REPEATED_COLUMNS = "Each curve has {count} columns of its own."
    BESIDE = "Kept as covariates, from beside the values: {names:list}."
    AVERAGED = "The covariate '{name}' is each curve's mean."
    TIMES = "Times come from '{time}'."


class ReadDoubt(Template):
    """What the reader is unsure of, or left out."""

    ONE_CURVE = """Only one curve was found, and a sample needs many. Read several such files
        together; or, to cut a series into days or years, save it with a column of dates beside its
        values."""
    TIMES_SNAPPED = """The times drift about a regular step of {step:g}, so they were snapped to
        that grid. None moved by more than {moved:.2g}."""
    MATLAB_OBJECTS = """MATLAB tables, objects and function handles cannot be read ({names:list}).
        Save the data as a numeric matrix, or with writetable."""
    OTHER_LAYOUT = """This was read as {chosen}, but {evidence}. If it is {rival}, set the option
        layout to '{layout}'."""
    ERROR_CELLS = "Read as missing: {count:count error}, such as {example}."
    DECIMAL_MARK = "{doubt} It was read as the decimal mark (option decimal)."
    SHORT_YEARS = "Years have two digits, so their century is a guess. Write them in full."
    UNUSED_IN_EXPORT = "The option {option} was not used: the file is an export."
    FILES_LEFT_OUT = "Left out {count:count file}: {files:list}. '{file}': {why}"
    TITLES_DIFFER = "The grids have different titles: {titles:list}."
    GRIDS_DIFFER = """The files have different grids, so all were interpolated onto one file's
        {points:,} points. That can make smooth curves look non-Gaussian."""
    OTHER_VALUES_IN_FILES = """The values are from '{column}', but could be from {rivals} (option
        value, or variables for several)."""
    NUMBERS_SKIPPED = """Skipped as titles, though they hold numbers: line {lines:list}. If they are
        data, give them as many cells as the others, or set the option skip_rows."""
    NO_VARIABLES = """The option variables was not used: the file holds no curves of several
        variables."""
    GROUPS_ALIKE = "Some groups differ only in case, spacing or accents: {alike:list}."
    UNUSED_OPTION = "The option {option} was not used: the layout is '{layout}'."
    SUSPECT_CODE = """{code:g} occurs {count:count time}, far from the other values. If it marks a
        gap, name it with the option missing."""
    HARDLY_CURVES = """{reading}, but little shows that they are curves. Name other columns with the
        options keys and time; if it is a plain table, set the option layout to 'table'."""
    OTHER_TIME = """{reading}, but the values may run over '{column}' instead. If that is the time,
        name it with the option time."""
    CALENDAR_ORDER = """The names in '{column}' were put in calendar order, which is not the file's.
        If they run over a year's end, write numbers in their place."""
    EACH_CURVE = "Each curve is one {keys} over '{time}'"
    KEPT_WHOLE = """Each record spans days and was kept whole. To cut it, set the option period to
        'day'."""
    CUT_INTO_DAYS = """Each record was cut into days. To keep it whole, set the option period to
        'whole'."""
    IDS_ALIKE = """Ids in '{column}' differ only in case, spacing or accents: {alike:list}. They
        were read as {same:if one|different}; if that is wrong, rename them."""
    NO_KEYS = """No columns tell the curves apart, so a new one starts wherever '{column}' starts
        again. If the file is a table, set the option layout."""
    OTHER_VALUES = """The values are from '{column}', but could be from {others} (option value, or
        variables for several)."""
    COMPLEX_NUMBERS = "Complex numbers are not read: {names:list}. Save their real part or size."
    SQUARE_MATRIX = "The matrix is square; each row was read as a curve (option layout)."
    OTHER_ARRAYS = "Read '{name}'. The file also holds {others} (option {option})."
    LIST_COLUMNS = "Left out, as columns of lists: {columns:list}."
    SHORT_HEADER = """The header has {count} names for {width} columns. They were taken from the
        left; check that each is above its own column."""
    LINES_OF_TEXT = "Left out, as text without values: {line_word} {lines:list}."
    TRAILING_WORDS = "Ignored at the end of {count:count {line_word}}: {words}."
    FIRST_TABLE_ONLY = """The first table ends before {line_word} {start}. Left out from there:
        {count:count {line_word}}. To read another, point at it with the option cells."""
    SHORT_PERIODS = "Left out, with fewer than 2 values: {starts:list}."
    DECIMAL_COMMA = """Each line could be two whole numbers, as it was read, or one with a decimal
        comma. For the latter, set the option decimal to ','."""
    ENCODING = """The file is not UTF-8 (see line {line}) and was read as {encoding}. If names look
        wrong, set the option encoding."""
    POINTS_AVERAGED = "Averaged the values at {repeats:count point} that came twice."
    JSON_KEYS = """The JSON's outer keys were taken to name {wide:if rows|columns}. If that is
        wrong, save it in pandas' orientation 'split'."""
    REPEATED_HOUR = """An hour comes twice on {dates:list}, as when the clocks go back. Its second
        pass was left out: {count:count row}."""
    EVENT_ROWS = "Left out, as doses or other events by {names}: {rows}. To keep them, rename that."
    UNDATED_ROWS = "Left out, without a date in '{column}': {lines}."
    SUMMARY_ROWS = "Left out, as a summary of the other rows: {rows}. If not, rename it."
    PERHAPS_CODES = "Among the values, but perhaps codes: {names} (option covariates)."
    CODES_IN_A_FRAME = """Among the values, but perhaps no measurements: {names}. Drop such columns,
        or name them in adjust."""
    UNTIMED_ROWS = "Left out, with no time, as part of the header: {lines}."
    ODD_HEADERS = "Left out of the curves, for a header unlike the grid's: {names}."
    POINTS_MISSING = "Not all of the values have a point in their header. Give the option grid."
    TEXT_IN_COLUMN = """'{column}' holds text such as '{cell}', so it was left out of the values. To
        use it, remove the units or signs."""
    SIDE_COLUMNS = """Kept out of the values, as {what}: {names}. To analyse it, list it among the
        values (option values)."""
    AMBIGUOUS_MARK = """In numbers such as {cell}, '{mark}' could be the decimal mark or separate
        thousands."""
    TAKEN_AS_DECIMAL = "{doubt} It was read as the decimal mark."
    FIRST_ROW = """The first row runs in order like a grid, but may be data. It
        {taken:if was taken for one. If it is data|was read as data. If it is the grid}, set the
        option header."""
    IN_COLUMN = "'{column}': {doubt}"
    TIMES_STAY_NUMBERS = """'{name}' counts {units} in the {calendar} calendar, which gives no real
        dates here. Its times stay numbers."""
    NO_TIME_ZONE = """The times name no known time zone, so they were taken as UTC. To cut days at
        local midnight, give them the attribute tzone in R."""
    VARIABLES_MIXED = """{names:list} are on unlike scales, and may be variables of the same curves.
        If so, set the option variables to 'all'."""
    STEMS = """The headers repeat the same points for {names:list}. If those are variables of the
        same curves, set the option variables to 'all'."""
    JCAMP_BLOCKS = "Left out: {count:count block} of peak tables or NTUPLES."
    UNTIMED_VALUES = "Left out, without a time: {count:count value}."
    SPELLINGS_JOINED = "In '{column}', these were read as one: {alike:list}."


class Tested(Template):
    """A part of the line above the verdict."""

    LINE = "Tested: {what}. Left out: {left}."
    CURVES = "{sample}{named:if , of |}{named}, over {axis} {first:.6g} to {last:.6g}"
    TABLE = "{sample} ({names:list 6})"
    AFTER_STEPS = "{what}, after {count:count preparation step}"
    COLUMNS = "the {several:if columns|column} {names:list 4}"
    OBJECTS = "the {several:if sheets or objects|sheet or object} {names:list 2}"
    FROM = "{what}, from {name}"
    OTHER_CELLS = "the cells outside the range"
    OTHER_ROWS = "rows with other values in {names:list}"
    SOME_LINES = "some rows (see the warnings)"
    DROPPED = "{count:count {noun}} that the steps drop"
    NOTHING = "nothing"
