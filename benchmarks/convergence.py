"""The default mesh against one twice as fine, on a family of full-size girders.

Peaks take six minutes on one core, and indices an hour on two.

python benchmarks/convergence.py peaks [GIRDER ...]
python benchmarks/convergence.py indices [GIRDER ...]
"""

import sys

from girder_family import FAMILY, member

import soffit

FINE = {"mesh.refinement": 2}


def peaks(name: str) -> None:
    default, fine = (soffit.analyse(member(name, changes)) for changes in ({}, FINE))
    if not (default.moment_kNm and fine.moment_kNm):
        sys.exit(f"{name}: {default.message} {fine.message}")
    cells = [name, f"{default.moment_kNm:,.0f}", f"{fine.moment_kNm:,.0f}"]
    cells.append(f"{100 * (default.moment_kNm / fine.moment_kNm - 1):+.1f} %")
    cells.append(" or ".join(dict.fromkeys(str(each.failure_mode) for each in (default, fine))).replace("_", " "))
    print("|", " | ".join(cells), f"| {default.solve_seconds:.1f}; {fine.solve_seconds:.0f} |", flush=True)


def indices(name: str) -> None:
    for changes in ({}, FINE):
        result = soffit.assess(member(name, changes))
        errors = f"beta_error {result.beta_error:.3f}, mesh_error {result.mesh_error:.3f}"
        print(f"{name} {changes}: {result.beta:.3f}; {errors}; {result.fe_runs} runs", flush=True)


if __name__ == "__main__":
    if len(sys.argv) < 2 or sys.argv[1] not in ("peaks", "indices"):
        sys.exit(__doc__)
    for name in sys.argv[2:] or FAMILY:
        (peaks if sys.argv[1] == "peaks" else indices)(name)
