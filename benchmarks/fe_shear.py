"""The FE model's own peak in shear, where its cracks are smeared.

FOLDER holds the tables of tests. They are not distributed here; docs/validation.md names their sources.
PART is shear, mesh or constants.

python benchmarks/fe_shear.py FOLDER PART
"""

import sys
from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any
from unittest.mock import patch

import numpy as np

import soffit
from soffit.cases.fe.runs import IN_SHEAR, trial
from soffit.cases.girder.girder import NO_UNCERTAINTY
from soffit.cases.inputs.schema import Case
from soffit.cases.laboratory.beam_tables import read_tests
from soffit.cases.laboratory.predictions import largest_shear_kN
from soffit.cases.laboratory.rows import Specimen
from soffit.fem import readings, smeared
from soffit.fem.jobs import Outcome

SHEAR = ("shear_no_stirrups", "shear_stirrups", "shear_deep_beams")


def unflagged(folder: Path, table: str) -> list[Specimen]:
    return [row for row in read_tests(folder / f"{table}.csv", {}, {}, None)[0] if not row.flags]


def solved(case: Case) -> Outcome:
    """In this process, so that a changed constant counts."""
    return trial(case, NO_UNCERTAINTY, IN_SHEAR).jobs[0].outcome()


def compared(rows: Sequence[Specimen], overrides: Mapping[str, Any] | None = None) -> tuple[np.ndarray, Counter]:
    """Test over predicted, or NaN; and how often each cause of failure was named."""
    ratios, causes = [], Counter()
    for row in rows:
        case = soffit.load_case(row.case, overrides)
        outcome = solved(case)
        causes[outcome.failure_mode] += 1
        ratios.append(row.test / largest_shear_kN(case, outcome.load_scale) if outcome.load_scale else np.nan)
    return np.array(ratios), causes


def described(ratios: np.ndarray) -> str:
    good = ratios[np.isfinite(ratios)]
    return f"{len(good)} of {len(ratios)} rows: {good.mean():.3f}, CoV {good.std(ddof=1) / good.mean():.3f}"


def is_held_out(rows: Sequence[Specimen]) -> np.ndarray:
    """Every second series, in the table's order."""
    names = list(dict.fromkeys(row.series for row in rows))
    return np.array([names.index(row.series) % 2 == 1 for row in rows])


def shear(folder: Path) -> None:
    for table in SHEAR:
        rows = unflagged(folder, table)
        (ratios, causes), held_out = compared(rows), is_held_out(rows)
        cases = [row.case for row in rows]
        depth = np.array([c["girder"]["section"][0]["depth_mm"] - c["bars"]["layers"][0]["height_mm"] for c in cases])
        slenderness = 1e3 * np.array([case["live_load"]["points"][0]["position_m"] for case in cases]) / depth
        groups = {"all": depth > 0.0, "odd series": ~held_out, "even series": held_out}
        groups |= {"d below 250": depth < 250, "d to 600": (depth >= 250) & (depth < 600), "d from 600": depth >= 600}
        for low, high in ((0, 1), (1, 2), (2, 3), (3, 4), (4, 99)):
            groups[f"a/d from {low}"] = (slenderness >= low) & (slenderness < high)
        groups["with stirrups"] = np.array(["stirrups" in case for case in cases])
        groups["without"] = ~groups["with stirrups"]
        print(table, dict(causes), f"lowest {np.nanmin(ratios):.2f}")
        for name, own in groups.items():
            if own.sum() > 1:
                print(f"  {name}, {described(ratios[own])}", flush=True)


def mesh(folder: Path) -> None:
    for table in SHEAR:
        rows = unflagged(folder, table)
        rows = rows[:: len(rows) // 15]
        default, fine = (compared(rows, {"mesh.refinement": refinement})[0] for refinement in (1, 2))
        print(f"{table}, {described(default)}; twice as fine, {described(fine)}")
        span = f"from {np.nanmin(default / fine):.2f} to {np.nanmax(default / fine):.2f}"
        print(f"  fine over default peak, {described(default / fine)}, {span}", flush=True)


def constants(folder: Path) -> None:
    """Cross-validation: each series is predicted with the pair of constants that suits all the others best."""
    tables = [rows[:: max(len(rows) // 60, 1)] for rows in (unflagged(folder, table) for table in SHEAR)]
    pairs, ratios = [(toughness, strain) for toughness in (2.0, 2.5, 3.0) for strain in (0.0015, 0.002, 0.003)], []
    for toughness, strain in pairs:
        with patch.object(smeared, "TOUGHNESS", toughness), patch.object(readings, "WEB_STRAIN", strain):
            ratios.append([compared(rows)[0] for rows in tables])
        print(toughness, strain, *map(described, ratios[-1]), sep="; ", flush=True)
    by_table = [np.array(each) for each in zip(*ratios, strict=True)]  # (pairs, rows)
    misfits = [np.nanmean(np.log(each) ** 2, axis=1) for each in by_table]
    for table, rows, own, misfit in zip(SHEAR, tables, by_table, misfits, strict=True):
        series, predicted, chosen = np.array([row.series for row in rows]), np.empty(len(rows)), Counter()
        for name in set(series):
            best = int(np.argmin(sum(misfits) - misfit + np.nanmean(np.log(own[:, series != name]) ** 2, axis=1)))
            predicted[series == name] = own[best, series == name]
            chosen[pairs[best]] += 1
        print(f"{table}, left out in turn, {described(predicted)}; chosen {dict(chosen)}")


if __name__ == "__main__":
    parts = {"shear": shear, "mesh": mesh, "constants": constants}
    if len(sys.argv) < 3 or sys.argv[2] not in parts:
        sys.exit(__doc__)
    parts[sys.argv[2]](Path(sys.argv[1]))
