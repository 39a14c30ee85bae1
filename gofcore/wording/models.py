"""The words for the check of a model."""

from gofcore.wording.remarks import Template


class Check(Template):
    """A part of its summary."""

    HOLDS = """The {several:if effects|effect} of {terms:list} {several:if hold|holds} either
        way."""
    DEPENDS = """The {several:if effects|effect} of {terms:list} {several:if depend|depends} on the
        assumptions: report the permutation test."""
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
    SPREAD_DIFFERS = """The spread{stratum:if  |}{stratum} is {ratio:.1f} times as large for {term}
        = {widest} as for {narrowest} ({pvalue})."""
    SPREAD_CHANGES = """The spread{stratum:if  |}{stratum} changes with {term} ({pvalue}): it is
        {ratio:.1f} times as large in the {widest}est quarter of its values as in the
        {narrowest}est."""
    SPREAD_UNTESTED = (
        "The spread could not be compared for {terms:list}, whose levels are too small."
    )
    UNEVEN = """Some means rest on fewer trials or conditions than others. For the tests of
        Gaussianity and spread, the others were made as variable by adding Gaussian noise."""


class CheckMethods(Template):
    """A part of its paragraph for a paper."""

    MODEL = """To the {n:count {noun}} we fitted a linear model in
        {variables}{interactions:if , with |}{interactions:list 20}{subjects}. We checked it with
        gofcore {version}."""
    CONSTANT = "a constant"
    SUBJECTS = ", and a random intercept for {name} ({count:,} levels)"
    INTERACTION = "the interaction {term}"
    DIMENSION = "{k:count dimension}{stratum:if  |}{stratum}"
    ERRORS = """We tested the errors for Gaussianity by projection pursuit, extending Kolkiewicz,
        Rice and Xie (2021), in {dimensions}{several:if , with Šidák's adjustment over these
        strata|}."""
    UNEVEN = """As the design was unbalanced, Gaussian noise first brought all means to one
        variance."""
    ERRORS_RESULT = "Gaussianity was {evidence:if |not }rejected ({pvalue})."
    SPREAD = "We compared spreads by the test of Brown and Forsythe (1974). {result}"
    OVER = " by its largest statistic over the {count:count {noun}}"
    EFFECTS = """We tested each term{over} (type II{subject:if , on the unweighted means of its
        stratum|}; {n_null:,} Monte Carlo samples) in two ways. The first assumes Gaussian errors of
        one covariance (F statistic, rotation test; Langsrud 2005). The second is a permutation test
        of a heteroscedasticity-consistent statistic, which reverses the signs of
        {subject:if whole subjects' |}residuals and{subject:if , for terms between subjects,|} also
        permutes them (Freedman and Lane 1983), and takes the larger p-value. The two gave:
        {results}."""
    EFFECT = """{term}, {gaussian} and {robust}{too_few:if  (too few for the second to reach
        the level)|}"""
