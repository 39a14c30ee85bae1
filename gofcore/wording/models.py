"""The words for the check of a model."""

from gofcore.wording.remarks import Template


class Check(Template):
    """A part of its summary."""

    HOLDS = """The {several:if effects|effect} of {terms:list} {several:if hold|holds} either
        way."""
    DEPENDS = """The {several:if effects|effect} of {terms:list} {several:if depend|depends} on the
        assumptions: report the permutation test."""
    BORDERLINE = """The {several:if effects|effect} of {terms:list} {several:if are|is} borderline
        either way."""
    ABSENT = "There is no evidence of {several:if effects|an effect} of {terms:list} either way."
    TOO_FEW = """There are too few {unit}s to tell whether the {several:if tests|test} of
        {terms:list} can be trusted."""
    CONFOUNDED = """The {several:if effects|effect} of {terms:list} cannot be tested: nothing of
        {several:if them|it} varies apart from the other terms."""
    TOO_MANY_LEVELS = """The {several:if effects|effect} of {terms:list} {several:if were|was}
        allowed for, with too many levels to test."""
    NOT_TESTED = "not tested"
    TOO_FEW_BRIEFLY = "{pvalue}, but with so few it cannot reach the level"
    BOTH = """{term}: {gaussian} with Gaussian errors, {robust} by
        permutation{where:if , |}{where}"""
    ERRORS_PASS = "There is no evidence against Gaussian errors ({pvalue})."
    ERRORS_FAIL = "There is evidence against Gaussian errors ({pvalue}), {strata:list}."
    RESIDUALS_FAIL = "There is evidence against Gaussian errors ({pvalue}): {shown}."
    ERRORS_UNTESTED = "There are too few {unit}s to test whether the errors are Gaussian."
    STRATA_UNTESTED = "The errors {strata:list} are too few to test."
    ODD_SUBJECTS = "{several:if Subjects|Subject} {names:list} {several:if stand|stands} out."
    ODD_TRIALS = "{several:if Trials|Trial} {names:list} {several:if stand|stands} out."
    MANY_ODD_TRIALS = "Ten or more trials stand out, above all {names:list}."
    SPREAD_EQUAL = "There is no evidence of unequal spread."
    SPREAD_DIFFERS = """The spread{stratum:if  |}{stratum} is {ratio:.2f} times as large for {term}
        = {widest} as for {narrowest} ({pvalue})."""
    SPREAD_CHANGES = """The spread{stratum:if  |}{stratum} changes with {term} ({pvalue}): it is
        {ratio:.2f} times as large in the {widest}est quarter of its values as in the
        {narrowest}est."""
    SPREAD_UNTESTED = (
        "The spread could not be compared for {terms:list}, whose levels are too small."
    )
    REPEATED = """Each of the {count:,} subjects can have several values of {names:list}. If that is
        not so, their names may start afresh in each group: make them distinct."""
    UNEVEN = """Some means rest on fewer trials or conditions than others. For the tests of
        Gaussianity and spread, the others were made as variable by adding Gaussian noise."""


class CheckMethods(Template):
    """A part of its paragraph for a paper."""

    MODEL = """To {columns:list 9}{columns:if  in |}the {n:count {noun}} we fitted a linear model
        with {parts:list 30}. We checked it with gofcore {version}, at the {percent:g}% level."""
    INTERACTION = "the interaction {term}"
    SUBJECTS = "a random intercept for {name} ({count:,} levels)"
    STRATUM = "{stratum}{stratum:if , |}k = {k}, {pvalue}"
    ERRORS = """We tested the errors for Gaussianity by an extension of the test of Kolkiewicz, Rice
        and Xie (2021), in k dimensions ({strata})."""
    UNEVEN = """As the design was unbalanced, Gaussian noise (seed {seed}) first brought all means
        to one variance."""
    ERRORS_RESULT = """Gaussianity was {evidence:if |not }rejected
        ({pvalue}{several:if  over all strata, by Šidák's method|})."""
    SPREAD = """For each term we compared the distances from the medians of its levels (Brown and
        Forsythe 1974; Anderson 2006)."""
    OVER = ", by its largest statistic over the {count:count {noun}},"
    PERMUTED = """ and,{subject:if  for terms between subjects,| separately,} permuted them
        (Freedman and Lane 1983), taking the larger p-value"""
    EFFECTS = """We tested each term{over} in two ways (type II{subject:if , on unweighted means|};
        {n_null:,} Monte Carlo samples). The F test assumes Gaussian errors of one
        covariance{over:if , and was calibrated by rotations (Langsrud 2005)|}. For the permutation
        test, of a heteroscedasticity-consistent statistic, we reversed the signs of
        {subject:if whole subjects' |}residuals{permuted}. The results were: {results}."""
    EFFECT = """{term}, {gaussian} by the F test (df {df}) and {robust} by
        permutation{where:if  |}{where}{too_few:if , which cannot reach the level with so few|}"""
