"""Evidence on a weightless beam, whose limit state is θ c − S with c from `analyse`: each index is then an integral."""

import numpy as np
import pytest
from examples import beam, random
from scipy import special, stats

import soffit
from soffit.cases.workflows.evidence import warnings, worth_measuring
from soffit.girder_pages import assessment_page
from soffit.page import Picture

PLAIN = {
    "analysis.modes": ["flexure"],
    "laminate.anchored": True,
    "laminate.area_mm2": 0,
    "live_load.scale": random("gumbel", 60, 8),
    "live_load.reference_period_years": 50,
    "model_uncertainty.resistance": random("lognormal", 1, 0.15),
}
SIGMA = np.sqrt(np.log(1 + 0.15**2))
Z = np.linspace(-8, 8, 32_001)
THETA = np.exp(SIGMA * Z - SIGMA**2 / 2)
LOAD = stats.gumbel_r(60 - 0.5772157 * 8 * np.sqrt(6) / np.pi, 8 * np.sqrt(6) / np.pi)
AGEING = {"ageing.corrosion_current_uA_per_cm2": 1.5, "ageing.year": 30}


def case_with(*evidence, **changes):
    return beam(PLAIN | {"evidence": list(evidence)} | changes)


def proof(scale, **more):
    return {"kind": "proof_load", "scale": scale, **more}


def measured(quantity, values, **more):
    return {"kind": "measurements", "quantity": quantity, "values": values, **more}


def capacity(**changes):
    return soffit.analyse(case_with(**changes), model="section").load_scale


def index(now, carried=1.0):
    weights = stats.norm.pdf(Z) * carried
    return -special.ndtri(weights @ LOAD.sf(THETA * now) / weights.sum())


def assessed(*evidence, **changes):
    return soffit.assess(case_with(*evidence, **changes), model="section")


@pytest.mark.parametrize("share", [0.7, 1.0, 1.5])
def test_a_proof_load_below_at_and_above_the_mean_capacity(share):
    bare = capacity()
    result = assessed(proof(share * bare))
    assert result.estimate.beta == result.judged_beta == pytest.approx(index(bare, share < THETA), abs=0.03)
    assert result.prior == assessed().estimate and result.beta == assessed().beta
    assert any("contradict the case" in each for each in result.warnings) == (share == 1.5)


def test_years_survived_count_by_their_number():
    bare = capacity()
    for years in (5, 200):
        exact = index(bare, LOAD.cdf(THETA * bare) ** (years / 50))
        assert assessed({"kind": "survived", "years": years}).estimate.beta == pytest.approx(exact, abs=0.03)


@pytest.mark.parametrize(
    ("now", "then", "keys"),
    [
        ({"laminate.area_mm2": 60}, {}, {}),
        ({"laminate.area_mm2": 60}, {"laminate.area_mm2": 60}, {"strengthened_by": ["laminate"]}),
        (AGEING, {}, {}),
        (AGEING, AGEING | {"ageing.year": 20}, {"year": 20}),
        ({"bars.layers.0.loss": 0.2}, {"bars.layers.0.loss": 0.2}, {}),
        ({"bars.layers.0.loss": 0.2}, {}, {"with_losses": False}),
    ],
)
def test_a_proof_load_speaks_for_the_girder_as_it_was(now, then, keys):
    exact = index(capacity(**now), THETA * capacity(**then) > 85)
    assert assessed(proof(85, **keys), **now).estimate.beta == pytest.approx(exact, abs=0.03)


def test_a_load_of_the_strengthened_stage_was_not_there_in_the_test():
    later, bare = {"permanent_loads": [{"uniform_kN_per_m": 5, "stage": "strengthened"}]}, capacity()
    exact = index(bare - (bare - capacity(**later)) / THETA, THETA * bare > 85)  # θ spares the permanent load
    assert assessed(proof(85), **later).estimate.beta == pytest.approx(exact, abs=0.03)


def test_a_proof_load_is_a_multiple_of_the_nominal_load_where_its_weight_is_random():
    """The same load, with its scatter in a force and not in the scale."""
    one = {"live_load.points": [{"position_m": 1.5, "force_kN": 1}], "live_load.scale": random("gumbel", 40, 6)}
    other = {"live_load.points": [{"position_m": 1.5, "force_kN": random("gumbel", 40, 6)}], "live_load.scale": 1}
    assert assessed(proof(1.5), **other).judged_beta == pytest.approx(assessed(proof(60), **one).judged_beta, abs=0.03)


def test_design_reaches_the_target_given_a_proof_load():
    found = soffit.design(case_with(proof(85), **{"target.beta": 4.0}), model="section")
    exact = index(capacity(**{"laminate.area_mm2": found.area_mm2}), THETA * capacity() > 85)
    assert found.status == "sized" and exact == pytest.approx(4.0, abs=0.03) and found.prior.beta < 3.7
    assert soffit.design(case_with(proof(120), **{"target.beta": 3.8}), model="section").status == "not_needed"


def test_the_index_against_years_counts_a_proof_load_in_each():
    result = assessed(proof(95), **AGEING | {"ageing.year": 0, "ageing.until_year": 30, "target.beta": 0.5})
    for age in result.ageing[::5]:
        exact = index(capacity(**AGEING | {"ageing.year": age.year}), THETA * capacity() > 95)
        assert age.beta == pytest.approx(exact, abs=0.03)


def test_the_hybrid_model_tests_the_bare_girder_by_its_own_fe_run():
    coarse, plated = {"mesh.refinement": 0.33, "model_uncertainty.crack_spacing": 1.0}, {"laminate.area_mm2": 60}
    bare, now = (soffit.analyse(case_with(**coarse, **each)).load_scale for each in ({}, plated))
    result = soffit.assess(case_with(proof(95), **coarse, **plated), jobs=1)
    assert result.estimate.beta == pytest.approx(index(now, THETA * bare > 95), abs=0.03) and result.fe_runs == 3
    assert soffit.assess(case_with(proof(95), **coarse), jobs=1).estimate.beta == pytest.approx(
        index(bare, THETA * bare > 95), abs=0.03
    )


@pytest.mark.parametrize("values", [[1.1], [1.1, 1.25, 1.05, 1.2]])
def test_measurements_against_students_t(values):
    n, logs, mean = len(values), np.log(values), -(SIGMA**2) / 2
    squares = 6 * SIGMA**2 + n * logs.var() + 3 * n / (3 + n) * (logs.mean() - mean) ** 2
    law = stats.t(10 + n, (3 * mean + logs.sum()) / (3 + n), np.sqrt(squares / (10 + n) * (1 + 1 / (3 + n))))
    exact = index(capacity(), law.pdf(np.log(THETA)) / stats.norm.pdf(Z))
    result = assessed(measured("model_uncertainty.resistance", values), **{"analysis.cov": 0.02})
    assert result.estimate.beta == pytest.approx(exact, abs=0.03)
    assert result.prior.beta == pytest.approx(index(capacity()), abs=0.03)


STEEL = {"bars.yield_strength_MPa": random("normal", 500, 30), "concrete.strength_MPa": random("lognormal", 35, 5)}


def test_either_spelling_gives_the_same_update_and_a_contradiction_is_told():
    ksi = 6.894757293168
    si = assessed(measured("bars.yield_strength_MPa", [55 * ksi, 57 * ksi], error=ksi), **STEEL)
    us = assessed(measured("Bars.Yield_Strength_ksi", [55, 57], error=1), {"kind": "survived", "years": 9}, **STEEL)
    assert si.beta == pytest.approx(us.beta) and si.estimate.beta < si.prior.beta
    assert any("contradict its prior" in each for each in si.warnings)
    anew = case_with(measured("bars.yield_strength_ksi", [1]), **STEEL | {"evidence.0.values": [55, 57]})
    assert anew.evidence[0].values == pytest.approx([55 * ksi, 57 * ksi])
    assert soffit.load_case(us.inputs).evidence[0].values == pytest.approx([55 * ksi, 57 * ksi])
    assert not any(
        "contradict" in each for each in assessed(measured("bars.yield_strength_MPa", [510]), **STEEL).warnings
    )


def test_the_measurement_worth_most_is_of_the_steel_and_gains_what_fixing_it_would():
    result, fixed = assessed(**STEEL), assessed(**STEEL | {"bars.yield_strength_MPa": 500})
    worth = result.worth_measuring
    assert (worth.quantity, worth.test) == ("bars.yield_strength_MPa", "bar samples")
    assert worth.beta_if_known - result.judged_beta == pytest.approx(fixed.beta - result.beta, abs=0.02)


def test_a_fracture_energy_is_not_taken_for_a_length():
    key = "concrete.fracture_energy_N_per_mm"
    case = case_with(measured(key, [0.3, 0.31]), **{key: random("lognormal", 0.1, 0.01)})
    assert worth_measuring(case, True, {key: -0.5}, 3.0).test == "fracture tests on cores"
    assert "they average 0.305 N/mm against 0.1 N/mm" in next(warnings(case, True))


def test_the_page_draws_before_and_after():
    case = case_with(measured("bars.yield_strength_MPa", [520, 540]), proof(95), **STEEL)
    result = soffit.assess(case, model="section")
    (part,) = (part for part in assessment_page(result, False).parts if part.title == "Evidence")
    laws, capacities = (block.draw().axes[0].lines for block in part.blocks if isinstance(block, Picture))
    assert [x[y.argmax()] for x, y in (line.get_data() for line in laws[:2])] == pytest.approx([500, 512], abs=1)
    (scales, before), (_, after) = (line.get_data() for line in capacities[:2])
    assert before[scales < 90].sum() > 0 == after[scales < 90].sum()


@pytest.mark.parametrize(
    ("table", "words"),
    [
        (measured("bars.yield_strength_MPa", [500]), "fixed number"),
        (measured("live_load.skale", [500]), "use live_load.scale"),
        (measured("model_uncertainty.resistance", [-1]), "impossible under"),
        (measured("model_uncertainty.resistance", []), "more entries"),
        (measured("model_uncertainty.resistance", [1], scatters=False), "instrument's error"),
        (proof(1, years=3), "takes no years"),
        (proof(1, year=3), "after ageing.year"),
        (proof(1, strengthened_by=["wrap"]), "has no wrap"),
        ({"kind": "survived"}, "needs years"),
    ],
)
def test_bad_evidence_is_refused(table, words):
    with pytest.raises(ValueError, match=rf"evidence\.0.*{words}"):
        case_with(table)
