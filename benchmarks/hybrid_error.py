"""Whether `beta_error` is the real error of the hybrid loop, on limit states whose index is known.

The costly model is a curved function of some lognormal inputs, with the noise of FE runs whose cracks fall differently.

python benchmarks/hybrid_error.py [SEEDS]
"""

import sys
from itertools import product

import numpy as np

from soffit.reliability import Problem, form, hybrid, variable

INPUTS, MODEL_COVS, NOISES = (2, 7), (0.02, 0.15), (0.005, 0.01, 0.02)


def cheap(**x: np.ndarray) -> np.ndarray:
    return sum(column / (1 + number) for number, column in enumerate(x.values()))


def smooth(**x: np.ndarray) -> np.ndarray:
    """The last input acts as the crack spacing does: the cheap model knows little of it."""
    first, *_, last = x.values()
    return 0.97 * cheap(**x) * first**0.1 * (1.0 - 0.2 * np.log(last) + 0.2 * np.log(last) ** 2)


def tried(size: int, model_cov: float, noise: float, seeds: int) -> str:
    """A small `model_cov` leaves the index more sensitive to the noise."""
    names = [f"x{number}" for number in range(size)]
    variables = {name: variable("lognormal", mean=1.0, cov=0.1) for name in names}
    variables["model"] = variable("lognormal", mean=1.0, cov=model_cov)
    variables["load"] = variable("gumbel", mean=0.45 * cheap(**dict.fromkeys(names, 1.0)), cov=0.12)
    exact = form(Problem(variables, lambda model, load, **x: model * smooth(**x) - load)).beta
    found = []
    for seed in range(seeds):
        rng = np.random.default_rng([seed, size])
        result = hybrid(
            variables,
            lambda resistance, model, load, **x: model * resistance - load,
            cheap=cheap,
            costly=lambda rng=rng, **x: smooth(**x) * (1.0 + noise * rng.standard_normal()),
            inputs=names,
            seed=seed,
        )
        found += [(result.beta - exact, result.beta_error, result.calls)] if result.converged else []
    errors, stated, runs = np.array(found).T
    sizes = np.abs(errors / stated)
    cells = f"{np.sqrt(np.mean(errors**2)):.3f} | {np.sqrt(np.mean(sizes**2)):.2f} | {np.mean(sizes < 2.0):.0%}"
    return f"| {size} | {model_cov} | {noise:.1%} | {len(found)} | {runs.mean():.1f} | {cells} |"


if __name__ == "__main__":
    print("| Inputs | Model's CoV | Noise | Converged | Runs | Real error | Over stated | Within twice the stated |")
    for each in product(INPUTS, MODEL_COVS, NOISES):
        print(tried(*each, int(sys.argv[1]) if len(sys.argv) > 1 else 100), flush=True)
