"""Updating against conjugate closed forms, and conditioning against quadrature."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

from soffit.reliability import Problem, ProblemError, conditional_pf, form, updated, variable

Z = np.array([-5.0, -3.0, -1.0, 0.0, 2.0, 4.0])
R, S = variable("normal", mean=10, std=1.5), variable("normal", mean=5, std=0.8)


def student(values, mean, std, samples, freedom):
    """The predictive law of JCSS part 3.0, annex A, for a prior whose own has this deviation."""
    n, m = len(values), np.mean(values)
    squares = std**2 * (freedom - 2) * samples / (samples + 1) + n * np.var(values)
    squares += samples * n / (samples + n) * (m - mean) ** 2
    scale = np.sqrt(squares / (freedom + n) * (1 + 1 / (samples + n)))
    return stats.t(freedom + n, (samples * mean + n * m) / (samples + n), scale)


@settings(max_examples=15)
@given(st.lists(st.floats(4, 16), min_size=1, max_size=60), st.floats(3, 300), st.floats(3, 1000))
def test_a_normal_variable_becomes_students_t(values, samples, freedom):
    found = updated(R, values, prior_samples=samples, prior_freedom=freedom).from_standard(Z[1:])
    exact = student(values, 10, 1.5, samples, freedom)
    assert special.ndtri(exact.cdf(found)) == pytest.approx(Z[1:], abs=2e-3)


def test_a_lognormal_variable_is_updated_in_its_logarithm():
    sigma = np.sqrt(np.log(1 + 0.15**2))
    exact = student(np.log([44, 47, 41]), np.log(38) - sigma**2 / 2, sigma, 3, 10)
    found = updated(variable("lognormal", mean=38, cov=0.15), [44, 47, 41])
    assert np.log(found.from_standard(Z)) == pytest.approx(exact.ppf(special.ndtr(Z)), abs=1e-4)


def test_an_instruments_error_against_quadrature():
    values, error = np.array([11.0, 12.5, 10.2, 11.9]), 1.2
    mu, sigma = np.meshgrid(np.linspace(3, 18, 500), np.linspace(0.1, 9, 500))
    density = sigma**-12 * np.exp(-(8 * 0.75 * 1.5**2 + 3 * (mu - 10) ** 2) / (2 * sigma**2))
    density *= np.prod([stats.norm.pdf(value, mu, np.hypot(sigma, error)) for value in values], axis=0)
    found = updated(R, values, error=error).from_standard(Z[1:])
    below = [(density * special.ndtr((x - mu) / sigma)).sum() / density.sum() for x in found]
    assert special.ndtri(below) == pytest.approx(Z[1:], abs=5e-3)


def test_readings_of_one_number_are_conjugate_and_move_what_is_correlated():
    known = updated(R, [12.0, 13.0], error=1.0, scatters=False)
    variance = 1 / (1 / 1.5**2 + 2)
    mean = variance * (10 / 1.5**2 + 25)
    assert known.from_standard(Z) == pytest.approx(mean + Z * np.sqrt(variance))
    slope = 0.6 * 0.8 / 1.5
    beta = (8 - 5 - slope * (mean - 10)) / np.sqrt(0.8**2 * (1 - 0.6**2) + slope**2 * variance)
    for variables in ({"R": known, "S": S}, {"S": S, "R": known}):
        assert form(Problem(variables, lambda R, S: 8 - S, {("R", "S"): 0.6})).beta == pytest.approx(beta, abs=1e-3)


def test_readings_taken_in_turn_move_what_is_correlated_as_far_as_all_at_once():
    def read(prior, *values):
        return updated(prior, values, error=1.0, scatters=False)

    at_once, in_turn = (
        form(Problem({"R": known, "S": S}, lambda R, S: 8 - S, {("R", "S"): 0.6})).beta
        for known in (read(R, 12, 13, 11), read(read(read(R, 12), 13), 11))
    )
    assert in_turn == pytest.approx(at_once, abs=1e-3)


def test_values_far_from_the_prior_or_from_each_other_are_implausible():
    assert updated(R, [9, 11, 10.5]).plausibility > 0.3
    assert updated(R, [5, 5.5, 4.5]).plausibility < 0.01
    assert updated(R, [3, 17, 10]).plausibility < 0.01


@pytest.mark.parametrize(
    "options",
    [{"values": []}, {"values": [-1]}, {"values": ["x"]}, {"error": -1}, {"scatters": False}, {"prior_samples": 0}],
)
def test_bad_measurements_are_refused(options):
    with pytest.raises(ProblemError):
        updated(variable("lognormal", mean=10, std=1), **{"values": [9]} | options)


def by_quadrature(carried):
    def weighted(r):
        return stats.norm.pdf(r, 10, 1.5) * carried(r)

    r = np.linspace(0, 22, 44_001)
    return -special.ndtri(
        integrate.trapezoid(weighted(r) * stats.norm.sf(r, 5, 0.8), r) / integrate.trapezoid(weighted(r), r)
    )


@pytest.mark.parametrize("proof", [2.0, 5.0, 7.0, 10.0, 14.0])
def test_a_proof_load_against_quadrature(proof):
    found = conditional_pf(Problem({"R": R, "S": S}, lambda R, S: R - S), lambda R, S: R - proof)
    assert found.beta == pytest.approx(by_quadrature(lambda r: r > proof), abs=0.03)
    assert found.evidence_probability == pytest.approx(stats.norm.sf(proof, 10, 1.5), rel=0.04)


def test_two_modes_given_a_proof_load_and_a_past_load():
    modes = {"one": lambda R, S, past: R - S, "never first": lambda R, S, past: R - 0.9 * S}
    seen = {"test": lambda R, S, past: R - 5.5, "traffic": lambda R, S, past: R - past}
    found = conditional_pf(Problem({"R": R, "S": S, "past": S}, modes), seen)
    assert found.beta == pytest.approx(by_quadrature(lambda r: (r > 5.5) * stats.norm.cdf(r, 5, 0.8)), abs=0.03)


def test_evidence_that_rules_out_failure_gives_a_bound_and_impossible_evidence_no_answer():
    problem = Problem({"R": variable("uniform", mean=10, std=1)}, lambda R: R - 9)
    ruled_out, impossible = conditional_pf(problem, lambda R: R - 9.5), conditional_pf(problem, lambda R: R - 20)
    assert ruled_out.is_bound and ruled_out.beta is None and ruled_out.pf < 1e-3
    assert not impossible.converged and impossible.pf is None and "impossible" in impossible.message
