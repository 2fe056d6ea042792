"""Rulloni's tests, beside statsmodels."""

import itertools

import numpy as np
import pandas
import pytest
from scipy import stats
from statsmodels.formula.api import ols
from statsmodels.multivariate.manova import MANOVA
from statsmodels.stats.anova import anova_lm

from rastermend.core.metrics.block_design import ALPHA, BlockDesign, grouping_letters, paired_p_value

TERMS = {"method": "C(method, Sum)", "kind": "C(kind, Sum)", "block": "C(block, Sum)"}
TERMS["interaction"] = "C(method, Sum):C(kind, Sum)"


def experiment(kinds, measures=4, blocks=7, methods=4):
    generator = np.random.default_rng(kinds)
    values = generator.normal(size=(blocks, methods, kinds, measures)) @ generator.normal(size=(measures, measures))
    for shape in ((blocks, 1, 1), (1, methods, 1), (1, 1, kinds)):
        values += generator.normal(size=(*shape, measures))
    frame = pandas.DataFrame(list(np.ndindex(values.shape[:3])), columns=["block", "method", "kind"])
    frame[[f"y{measure}" for measure in range(measures)]] = values.reshape(-1, measures)
    design = BlockDesign(values)
    return design, frame, " + ".join(TERMS[effect] for effect in design.effects)


def contrast(names, first, second):
    """The difference of two methods under sum coding."""
    codes = np.vstack([np.eye(3), -np.ones(3)])
    row = np.zeros((1, len(names)))
    row[0, [names.index(f"C(method, Sum)[S.{level}]") for level in range(3)]] = codes[first] - codes[second]
    return row


@pytest.mark.parametrize(("kinds", "measures"), [(1, 4), (3, 4), (2, 2)])
def test_manova_and_hotelling(kinds, measures):
    design, frame, terms = experiment(kinds, measures)
    model = MANOVA.from_formula(" + ".join(frame.columns[3:]) + " ~ " + terms, frame)
    for effect in design.effects:
        test, expected = design.manova(effect), model.mv_test()[TERMS[effect]]["stat"].loc["Wilks' lambda"]
        assert [test.wilks, test.df, test.error_df, test.f, test.p] == pytest.approx(list(expected))
    for pair in itertools.combinations(range(4), 2):
        table = model.mv_test([("pair", contrast(model.exog_names, *pair))])["pair"]["stat"]
        assert design.hotelling("method")[pair] == pytest.approx(min(1, 6 * table.loc["Wilks' lambda", "Pr > F"]))


@pytest.mark.parametrize("kinds", [1, 3])
def test_anova_and_least_significant_difference(kinds):
    design, frame, terms = experiment(kinds)
    protected = []
    for measure in range(4):
        fitted = ols(f"y{measure} ~ {terms}", frame).fit()
        table = anova_lm(fitted)
        for effect in design.effects:
            test = design.anova(effect, measure)
            assert [test.df, test.f, test.p] == pytest.approx(list(table.loc[TERMS[effect], ["df", "F", "PR(>F)"]]))
        protected.append(table.loc[TERMS["method"], "PR(>F)"] > ALPHA)
        for pair in itertools.combinations(range(4), 2):
            expected = 1 if protected[-1] else float(fitted.t_test(contrast(fitted.model.exog_names, *pair)).pvalue)
            assert design.least_difference("method", measure)[pair] == pytest.approx(expected)
    assert not all(protected)


def test_degrees_of_freedom_are_those_of_rullonis_table():
    design = BlockDesign(np.random.default_rng(0).normal(size=(64, 6, 3, 4)))
    found = [(test.df, round(test.error_df)) for test in map(design.manova, ("method", "kind", "interaction"))]
    assert (design.error_df, found) == (1071, [(20, 3543), (8, 2136), (40, 4052)])


def test_paired_test():
    first, second = np.random.default_rng(0).normal(size=(2, 12)) + np.array([[0], [0.8]])
    assert paired_p_value(first, second) == pytest.approx(stats.ttest_rel(first, second).pvalue)
    assert paired_p_value(first, first) > 0.99


def test_constant_and_repeated_measures_are_left_out():
    values = np.random.default_rng(0).normal(size=(8, 3, 1, 4))
    values[..., 1], values[..., 3] = 0.7, 2 * values[..., 0]
    design = BlockDesign(values)
    assert design.tested == [0, 2]
    assert design.manova("method").p == pytest.approx(BlockDesign(values[..., ::2]).manova("method").p)
    assert grouping_letters(design.least_difference("method", 1)) == ["A"] * 3


@pytest.mark.parametrize("seed", range(20))
def test_levels_share_a_letter_exactly_when_they_do_not_differ(seed):
    p_values = np.random.default_rng(seed).choice([0.01, 0.5], (7, 7))
    letters = grouping_letters(p_values)
    assert letters[0].startswith("A")
    for first, second in itertools.combinations(range(7), 2):
        assert bool(set(letters[first]) & set(letters[second])) == (p_values[first, second] > ALPHA)
