"""The default mesh against one twice as fine, on a family of full-size girders.

On one core, peaks take ten minutes and their scatter an hour. Indices take over an hour on two.

python benchmarks/convergence.py peaks [GIRDER ...]
python benchmarks/convergence.py scatter [GIRDER ...]
python benchmarks/convergence.py indices [GIRDER ...]
"""

import sys
from unittest.mock import patch

import numpy as np
from girder_family import FAMILY, member

import soffit
from soffit.cases.workflows import refinement

FINE = {"mesh.refinement": 2}


def peaks(name: str) -> None:
    default, fine = (soffit.analyse(member(name, changes)) for changes in ({}, FINE))
    if not (default.moment_kNm and fine.moment_kNm):
        sys.exit(f"{name}: {default.message} {fine.message}")
    cells = [name, f"{default.moment_kNm:,.0f}", f"{fine.moment_kNm:,.0f}"]
    cells.append(f"{100 * (default.moment_kNm / fine.moment_kNm - 1):+.1f} %")
    # A limit that cuts both down would hide what the mesh does.
    uncut = [max(each.curve["load_scale"]) for each in (default, fine)]
    if uncut != [default.load_scale, fine.load_scale]:
        cells[-1] += f"; uncut loads {100 * (uncut[0] / uncut[1] - 1):+.1f} %"
    cells.append(" or ".join(dict.fromkeys(str(each.failure_mode) for each in (default, fine))).replace("_", " "))
    print("|", " | ".join(cells), f"| {default.solve_seconds:.1f}; {fine.solve_seconds:.0f} |", flush=True)


def scatter(name: str) -> None:
    """Other steps make the cracks fall differently, so the means of several runs show what the mesh alone does."""
    steps = [{"solver.step_scale": scale} for scale in np.linspace(1.0, 0.9, 6).tolist()]
    default, fine = (
        np.array([soffit.analyse(member(name, mesh | step)).moment_kNm for step in steps], float) for mesh in ({}, FINE)
    )
    spreads = " and ".join(f"{each.std(ddof=1) / each.mean():.1%}" for each in (default, fine))
    print(f"{name}: means {default.mean() / fine.mean() - 1:+.1%} apart; runs scatter by {spreads}", flush=True)


def indices(name: str) -> None:
    default = soffit.assess(member(name))
    # Its own mesh_error is not wanted, and would take long. As the reference, it may have more runs.
    with patch.multiple(refinement, _FINER=0.5, BUDGET_IN_FLEXURE=18):
        fine = soffit.assess(member(name, FINE))
    if default.beta is None or fine.beta is None:
        sys.exit(f"{name}: {default.message} {fine.message}")
    cells = [name, f"{default.beta:.3f}", f"{fine.beta:.3f}", f"{default.beta - fine.beta:+.3f}"]
    cells += [f"{error:.3f}" for error in (default.beta_error, default.mesh_error, fine.beta_error)]
    print("|", " | ".join(cells), f"| {default.fe_runs_failed + fine.fe_runs_failed} failed |", flush=True)


if __name__ == "__main__":
    parts = {"peaks": peaks, "scatter": scatter, "indices": indices}
    if len(sys.argv) < 2 or sys.argv[1] not in parts:
        sys.exit(__doc__)
    for name in sys.argv[2:] or FAMILY:
        parts[sys.argv[1]](name)
