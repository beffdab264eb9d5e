import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from madxl import (
    Ambiguity,
    ArgumentError,
    Constant,
    Gamma,
    InfeasibleError,
    LimitError,
    Sample,
    Uniform,
    mad_of,
    mads_from_sd,
    range_rule,
)
from tests.oracles import random_member

seeds = st.integers(0, 2**32)


def stop_loss(x, p, at):
    return np.maximum(x - at[:, None], 0) @ p


@given(seeds)
def test_extremal_laws_enclose_every_member_in_convex_order(seed):
    x, p, figures = random_member(np.random.default_rng(seed), 3.0)
    known = Ambiguity(*figures)
    laws = Ambiguity(*figures[:4]).best_law(), known.best_law(), known.worst_law()
    at = np.linspace(-1, x.max(), 200)
    loosest, best, worst = (stop_loss(law.values, law.probabilities, at) for law in laws)
    assert np.all(np.diff([loosest, best, stop_loss(x, p, at), worst], axis=0) > -1e-12)
    assert [law.expectation for law in laws] == pytest.approx([3, 3, 3])
    for law in laws[1:]:
        assert law.probabilities @ np.abs(law.values - 3) == pytest.approx(known.mad)


@given(st.lists(st.integers(0, 50), min_size=1, max_size=9), st.sampled_from([1, 0.1, 1 / 86400]))
def test_any_sample_gives_feasible_figures_in_any_unit(counts, unit):
    fitted = Ambiguity.from_sample(np.array(counts) * unit)
    assert fitted.mad == pytest.approx(np.abs(counts - np.mean(counts)).mean() * unit, abs=1e-14)
    assert fitted.beta == pytest.approx(np.mean([c * len(counts) >= sum(counts) for c in counts]))


def test_mad_is_the_mean_kind():
    assert Ambiguity.from_sample([1, 1, 1, 1, 10]).mad == pytest.approx(2.88)


def test_the_largest_mad_leaves_no_middle_atom_and_allows_rounding():
    law = Ambiguity(1, 1.8 * (1 + 5e-10), 0, 10).worst_law()
    assert law.values.tolist() == [0, 10]
    assert law.probabilities == pytest.approx([0.9, 0.1], rel=1e-14)


@pytest.mark.parametrize(
    ("figures", "error", "argument", "words"),
    [
        ((1, 3, 0, 10), InfeasibleError, "mad", "MAD 3 is too large.*at most 1.8.*MADFROMSD"),
        ((1, 1, 10, 0), InfeasibleError, "min", "above the max"),
        ((11, 1, 0, 10), InfeasibleError, "mean", "outside its range"),
        ((1, -1, 0, 10), InfeasibleError, "mad", "negative"),
        ((0, 0.1, 0, 10), InfeasibleError, "mad", "at most 0"),
        ((1, 2, 0, math.inf), InfeasibleError, "mad", "must be below 2"),
        ((1, 1, 0, 10, 0.7), InfeasibleError, "beta", "between 0.0555.* and 0.5"),
        ((1, 0, 0, 10, 50), InfeasibleError, "beta", "not a probability"),
        ((math.nan, 1, 0, 10), InfeasibleError, "mean", "NaN"),
        ((True, 1, 0, 10), ArgumentError, "mean", "must be a number"),
        ((1, 1, 0, 10**400), LimitError, "max", "another unit"),
        ((1, 1e-13, 0, 10), LimitError, "mad", "too small for its range"),
    ],
)
def test_impossible_figures_name_their_argument(figures, error, argument, words):
    with pytest.raises(error, match=words) as caught:
        Ambiguity(*figures, name="service")
    assert caught.value.argument == f"service_{argument}"
    assert str(caught.value).startswith("Service ")


@pytest.mark.parametrize(
    ("name", "law"),
    [
        ("uniform", stats.uniform(1, 4)),
        ("normal", stats.norm(-3, 2)),
        ("exponential", stats.expon(scale=3)),
        ("gamma", stats.gamma(0.6, scale=2)),
        ("gamma", stats.gamma(5000)),
        ("lognormal", stats.lognorm(0.8, scale=3)),
    ],
)
def test_named_mads_match_integration(name, law):
    mean = law.mean()
    expected = 2 * law.expect(lambda x: x - mean, lb=mean, ub=law.isf(1e-15))
    assert mad_of(name, mean, law.std()) == pytest.approx(expected, rel=1e-7)


@given(seeds)
def test_a_members_mad_lies_between_those_from_its_sd(seed):
    x, p, (mean, mad, low, high, _) = random_member(np.random.default_rng(seed), 2.0)
    smaller, larger = mads_from_sd(mean, math.sqrt(p @ (x - mean) ** 2), low, high)
    assert smaller <= mad <= Ambiguity(mean, larger, low, high).mad


def test_an_sd_past_the_largest_mad_is_clamped():
    assert mads_from_sd(1, 2.5, 0, 10) == pytest.approx((1.25, 1.8))


@pytest.mark.parametrize(
    "make",
    [
        lambda: mads_from_sd(1, 3.1, 0, 10),
        lambda: mad_of("exponential", 2, 1),
        lambda: mad_of("gamma", 0, 1),
        lambda: range_rule(1, 1, 0.5),
        lambda: range_rule(1, 1, 2, floor=3),
        lambda: Uniform(2, 2),
        lambda: Gamma(1, -1),
        lambda: Constant(-1),
        lambda: Sample([]),
    ],
)
def test_impossible_laws_and_conversions_are_refused(make):
    with pytest.raises(InfeasibleError):
        make()


@pytest.mark.parametrize(
    ("law", "twin"),
    [
        (Gamma(2, 2), stats.expon(scale=2)),
        (Gamma(2, 0.5), stats.gamma(16, scale=1 / 8)),
        (Gamma(1, 2), stats.gamma(0.25, scale=4)),
        (Uniform(1, 3), stats.uniform(1, 2)),
    ],
)
def test_a_quadrature_rule_keeps_the_stop_loss_function(law, twin):
    at = twin.ppf([0.1, 0.5, 0.9, 0.99])
    expected = [twin.expect(lambda x, s=s: x - s, lb=s) for s in at]
    ours = stop_loss(law.atoms.values, law.atoms.probabilities, at)
    assert ours == pytest.approx(expected, rel=5e-5)
