"""The hybrid loops, on models whose true index FORM can find directly."""

from functools import partial
from itertools import cycle

import numpy as np
import pytest

from soffit.reliability import Problem, ProblemError, form, hybrid, importance_sampling, variable

VARIABLES = {
    "f": variable("lognormal", mean=500, cov=0.08),
    "c": variable("lognormal", mean=35, cov=0.15),
    "S": variable("gumbel", mean=250, cov=0.12),
}


def cheap(f, c):
    return f * (1 - 0.005 * f / c)


def costly(f, c):
    return 0.9 * cheap(f, c) * (c / 35) ** 0.2


def noisy(seed):
    """The noise goes by the order of the calls, so the last bit of an input cannot change it."""
    rng = np.random.default_rng([seed, 1])
    return lambda f, c: costly(f, c) * (1 + 0.005 * rng.standard_normal())


def exact(model):
    return form(Problem(VARIABLES, lambda f, c, S: model(f, c) - S), search="global").beta


def refined(model, **options):
    return hybrid(VARIABLES, lambda R, f, c, S: R - S, cheap=cheap, costly=model, inputs=["f", "c"], **options)


def test_the_ratio_loop_finds_the_index_of_the_costly_model_in_few_runs():
    result = refined(costly)
    assert result.beta == pytest.approx(exact(costly), abs=0.01) and result.calls <= 10
    assert result.cheap.beta == pytest.approx(exact(cheap), abs=1e-3) and result.cheap.beta > result.beta + 0.4
    assert importance_sampling(result.fitted).beta == pytest.approx(result.beta, abs=0.06)


def test_the_result_does_not_depend_on_the_number_of_processes():
    def model(f, c):
        return 0.8 * f * (c / 35) ** 0.2

    assert refined(model, jobs=2).beta == refined(model).beta


@pytest.mark.parametrize(("degree", "design"), [(1, "axial"), (2, "axial"), (2, "central_composite")])
def test_the_polynomial_loop_finds_it_too(degree, design):
    result = refined(costly, surrogate="polynomial", degree=degree, design=design)
    assert result.beta == pytest.approx(exact(costly), abs=0.03 if degree == 2 else 0.1)
    assert result.leave_one_out_error < 0.03


def test_the_stated_error_describes_what_noise_does():
    results = [refined(noisy(seed), seed=seed) for seed in range(12)]
    misses = np.array([(result.beta - exact(costly)) / result.beta_error for result in results])
    assert 0.3 < np.sqrt(np.mean(misses**2)) < 2.0


def test_a_second_failure_mode_of_the_costly_model_is_followed():
    def two_modes(f, c):
        return np.minimum(costly(f, c), 400 * (c / 35) ** 0.67)

    assert refined(two_modes).beta == pytest.approx(exact(two_modes), abs=0.05)


def test_failed_runs_are_left_out_and_too_many_give_no_index():
    calls = []

    def fails_once(f, c):
        calls.append(f)
        return None if len(calls) == 2 else costly(f, c)

    result = refined(fails_once)
    assert (result.failed_calls, result.calls) == (1, len(calls))
    assert result.beta == pytest.approx(exact(costly), abs=0.02)
    for surrogate in ("ratio", "polynomial"):
        hopeless = refined(lambda f, c: np.nan, surrogate=surrogate)
        assert (hopeless.converged, hopeless.beta) == (False, None) and "failed" in hopeless.message


def test_verification_measures_noise_and_a_bias_that_the_fit_never_saw():
    checks = [refined(noisy(seed), verify=40, seed=seed).verification for seed in range(8)]
    assert 0.005 < np.mean([check.rms_error for check in checks]) < 0.01  # the noise, and the fit's share of it
    assert np.mean([check.coverage for check in checks]) > 0.9
    calls, fitted = [], refined(costly).calls

    def drifts(f, c):
        calls.append(f)
        return costly(f, c) * (0.97 if len(calls) > fitted else 1.0)

    check = refined(drifts, verify=4).verification
    assert check.mean_error == pytest.approx(-0.03, abs=0.004) and check.coverage == 0
    assert check.beta_shift == pytest.approx(exact(lambda f, c: 0.97 * costly(f, c)) - exact(costly), abs=0.02)


def test_a_margin_in_place_of_a_resistance_is_refused():
    with pytest.raises(ProblemError, match="positive resistance"):
        refined(lambda f, c: -1.0)


@pytest.mark.parametrize("seed", range(5))
def test_a_gain_at_the_nearest_design_point_is_not_given_to_another_way_of_failing(seed):
    variables = {name: variable("normal", mean=0, std=1) for name in "ab"} | {"S": variable("normal", mean=60, std=5)}

    def weaker(a, b, gain=1.0):
        return np.minimum(gain * (100 + 12 * a), 102 + 12 * b)

    result = hybrid(
        variables,
        lambda R, a, b, S: R - S,
        cheap=weaker,
        costly=partial(weaker, gain=1.2),
        inputs=["a", "b"],
        seed=seed,
    )
    assert result.cheap.beta == pytest.approx(40 / 13, abs=1e-3)
    assert result.beta == pytest.approx(42 / 13, abs=0.03)


def test_the_error_counts_a_further_design_point_that_could_be_the_nearest():
    """The nearest point lies on a cliff, where the scatter of a run moves it by only 0.1 * 60 / 2000."""
    variables = {name: variable("normal", mean=0, std=1) for name in "ab"} | {"S": variable("normal", mean=60, std=5)}
    noise = cycle([1.1, 1 / 1.1, 1 / 1.1, 1.1])

    def weaker(a, b):
        return np.clip(60 + 2000 * (a + 3), 1, 101 + 12 * b)

    def scattered(a, b):
        return weaker(a, b) * next(noise)

    result = hybrid(variables, lambda R, a, b, S: R - S, cheap=weaker, costly=scattered, inputs=["a", "b"])
    assert result.beta == pytest.approx(3.0, abs=0.02) and result.beta_error > 5 * 0.003


@pytest.mark.parametrize("seed", range(3))
def test_no_run_is_made_twice_when_the_costly_model_has_one_input(seed):
    tried = []

    def model(f):
        tried.append(round(float(f), 6))
        return 0.9 * f

    hybrid(VARIABLES, lambda R, f, c, S: R - S, cheap=lambda f: f, costly=model, inputs=["f"], seed=seed)
    assert len(set(tried)) == len(tried) >= 4
