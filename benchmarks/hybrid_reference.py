"""The default hybrid loop and the polynomial one, beside a reference from many FE runs round the design point.

The reference fits the FE load scale itself with a quadratic, so it shares neither the section
model nor a surrogate with the loops. RUNS is 150 unless given; 0 skips the reference.

python benchmarks/hybrid_reference.py [RUNS [GIRDER ...]]
"""

import sys
from collections import Counter
from pathlib import Path

import numpy as np
from sklearn.linear_model import LinearRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import PolynomialFeatures, StandardScaler

import soffit
from soffit.cases.fe.inputs import fe_inputs
from soffit.cases.fe.runs import run_batch
from soffit.cases.inputs.quantities import random_quantities
from soffit.cases.running.runner import Runner
from soffit.fem.arrays import Floats
from soffit.reliability import Problem, form
from soffit.reliability.laws import score_of

GIRDERS = {
    "B13-full": ("B13", {}),
    "B13-slip": ("B13", {"laminate.bond": "slip"}),
    # This form of the limit state needs only the load scale, as B13's does.
    "girder": (
        str(Path(__file__).parents[1] / "tests/released/0.1.0/girder.toml"),
        {"model_uncertainty.resistance_applies_to": "live_load_margin"},
    ),
}


def compare(name: str, count: int) -> None:
    source, changes = GIRDERS[name]
    case, centre = soffit.load_case(source, changes), None
    for surrogate, seed in (("ratio", 0), ("ratio", 1), ("ratio", 2), ("polynomial", 0)):
        r = soffit.assess(soffit.load_case(source, changes | {"analysis.surrogate": surrogate}), seed=seed)
        outcome = f"{r.beta:.3f} ± {r.beta_error:.3f}, {r.failure_mode}; section {r.section.beta:.3f}" if r.beta else ""
        print(f"{name}, {surrogate}, seed {seed}: {r.fe_runs} runs, {outcome}{r.message}", flush=True)
        centre = centre or r.design_point
    if not count:
        return
    rng = np.random.default_rng(1)
    assert centre is not None
    variables = {key: quantity.to_variable() for key, quantity in random_quantities(case, refined=True).items()}
    assert variables.keys() == centre.keys(), "the reference must solve the loops' problem"
    values = {
        key: entry.from_standard(score_of(entry.from_standard, centre[key]) + rng.uniform(-2.0, 2.0, count))
        for key, entry in variables.items()
    }
    samples = [{key: column[i : i + 1] for key, column in values.items()} for i in range(count)]
    with Runner() as runner:
        solutions = [run.outcome for run in run_batch(runner, ((case, sample) for sample in samples))]
    good = np.array([solution.load_scale is not None for solution in solutions])
    scales = np.array([solution.load_scale for solution in solutions if solution.load_scale is not None])
    inputs = fe_inputs(case, values)[good]
    surface = make_pipeline(StandardScaler(), PolynomialFeatures(2), LinearRegression()).fit(inputs, scales)

    def limit_state(**values: Floats) -> Floats:
        carried = surface.predict(fe_inputs(case, values))
        return (
            values["model_uncertainty.resistance"] / values["model_uncertainty.load"] * carried
            - values["live_load.scale"]
        )

    reference = form(Problem(variables, limit_state)).beta
    scatter = np.std(scales / surface.predict(inputs))
    modes = dict(Counter(solution.failure_mode for solution in solutions))
    print(f"{name}, reference: {reference:.3f} from {good.sum()} of {count} runs; scatter {scatter:.2%}; {modes}")


if __name__ == "__main__":
    for name in sys.argv[2:] or GIRDERS:
        compare(name, int(sys.argv[1]) if len(sys.argv) > 1 else 150)
