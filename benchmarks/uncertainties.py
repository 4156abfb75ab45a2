"""Renews cases/inputs/uncertainties.toml from the tables of tests. docs/uncertainties.md gives the method.

FOLDER holds the tables. They are not distributed here; docs/validation.md names their sources.
The FE runs take a few minutes, and are kept in STORE if it is given.

python benchmarks/uncertainties.py FOLDER [STORE]
"""

import csv
import json
import sys
from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import cover_separation
import numpy as np

import soffit
from soffit.cases.inputs.schema import AnalysisTable, Case
from soffit.cases.inputs.uncertainties import Validated
from soffit.cases.laboratory.predictive import Predictive, by_series, censored_by_series, censored_fit
from soffit.cases.laboratory.validation import Prediction
from soffit.cases.modes.shear import control_distance
from soffit.cases.running.runner import Runner
from soffit.cases.workflows.tested_ranges import measures
from soffit.section.debonding import COVER_SEPARATION_FACTOR
from soffit.section.shear.webs import RESISTANCES

COMMAND = "python benchmarks/uncertainties.py FOLDER"
STORED = Path(__file__).parents[1] / "cases" / "inputs" / "uncertainties.toml"
_ALWAYS = ("depth_mm", "concrete_MPa")
_WITH_STIRRUPS = "slender beams with sound or corroded stirrups"
_OF_STIRRUPS = ("stirrups_MPa", "bar_loss_percent", "stirrup_loss_percent")
# No test isolates the tie. The JCSS means, 1.2 in bending and 1.4 in shear, are the bias of design formulas.
ANCHORAGE = Validated(
    1.0,
    0.15,
    "no tests; the CoV of concrete in bending in the JCSS Probabilistic Model Code, without its mean of 1.2",
    command=COMMAND,
)


def predicted(table: Path, model: str = "section", **options: Any) -> list[Prediction]:
    result = soffit.validate(table, model, jobs=None if model == "fe" else 1, **options)
    if result.failed:
        sys.exit(f"{table}: a law may not leave out rows. {' '.join(result.warnings)}")
    return [replace(row, series=f"{table.stem} {row.series}") for row in result.rows]


def stored(law: Predictive, rows: Sequence[Prediction], tests: str, keys: Sequence[str], **more: Any) -> Validated:
    each, series = [measures(row.case) for row in rows], len({row.series for row in rows})
    values = {key: [value for own in each for value in own.get(key, ())] for key in (*_ALWAYS, *keys)}
    return Validated(
        mean=round(law.mean, 3),
        cov=round(law.cov, 3),
        source=f"{len(rows)} {tests}; {series} series",
        count=len(rows),
        series=series,
        between=law.between and round(law.between, 3),
        within=law.within and round(law.within, 3),
        command=COMMAND,
        ranges={key: [min(own), max(own)] for key, own in values.items()},
        **more,
    )


def law_of(rows: Sequence[Prediction], ratio: str, class_of: Callable[[Case], bool] = lambda case: True) -> Predictive:
    logs = np.log([getattr(row, ratio) for row in rows])
    return by_series(logs, [row.series for row in rows], [class_of(row.case) for row in rows])


def flexure(folder: Path, model: str, store: str | None = None) -> Validated:
    rows, keys = (
        predicted(folder / "frp_flexure_yang.csv", model, store=store, overrides={"analysis.modes": ["flexure"]}),
        ("laminate_N_per_mm", "bar_loss_percent"),
    )
    return stored(law_of(rows, "ratio"), rows, "strengthened beams of Yang's table", keys)


def remarks_on_corrosion(folder: Path) -> dict[str, str]:
    _, light, heavy = soffit.validate(folder / "corroded_flexure.csv", "section").by_loss.values()
    scatter = f"{light.cov:.2f} up to 10 %, and {heavy.cov:.2f} above"
    return {"bar_loss_percent": f"corroded beams scatter more, with a CoV of {scatter}"}


def is_deep(case: Case) -> bool:
    return control_distance(case) >= 600.0


def has_ample_stirrups(case: Case) -> bool:
    """Enough to count in full as the codes' minimum. With fewer, a formula may have a reserve that a girder lacks."""
    own = measures(case)
    return own["stirrups_MPa"][0] >= 1.2 * 0.08 * np.sqrt(own["concrete_MPa"][0])


def is_slender(case: Case) -> bool:
    return 1e3 * case.live_load.points[0].position_m >= 2.499 * control_distance(case)


def in_shear(table: Path, shear_model: str) -> list[Prediction]:
    return predicted(table, overrides={"analysis.shear_model": shear_model})


def without_stirrups(folder: Path, model: str) -> Validated:
    rows = in_shear(folder / "shear_no_stirrups.csv", model)
    return stored(law_of(rows, "control_ratio", is_deep), rows, "slender beams without stirrups", ("bar_loss_percent",))


def with_stirrups(folder: Path, model: str) -> Validated:
    corroded = [row for row in in_shear(folder / "shear_corroded.csv", model) if is_slender(row.case)]
    rows = [*in_shear(folder / "shear_stirrups.csv", model), *corroded]
    return stored(law_of(rows, "control_ratio", has_ample_stirrups), rows, _WITH_STIRRUPS, _OF_STIRRUPS)


def shear_by_fe(folder: Path, store: str | None) -> Validated:
    """On the beams of `with_stirrups`. Those with few stirrups count in full, as the model has no reserve there."""
    corroded = [row for row in predicted(folder / "shear_corroded.csv", "fe", store=store) if is_slender(row.case)]
    rows = [*predicted(folder / "shear_stirrups.csv", "fe", store=store), *corroded]
    return stored(law_of(rows, "ratio"), rows, _WITH_STIRRUPS, _OF_STIRRUPS)


def wrap(folder: Path, of_shear: Validated) -> Validated:
    """The shear's own factor multiplies the wrap's part too, so the two together must give what was measured."""
    rows = [row for row in predicted(folder / "frp_shear_strengthening.csv") if row.wrap_ratio]
    whole = law_of(rows, "wrap_ratio", lambda case: case.stirrups is not None)
    variance = np.log1p(of_shear.cov**2)
    centre, spread = whole.centre - np.log(of_shear.mean) + 0.5 * variance, np.sqrt(whole.spread**2 - variance)
    keys = ("stirrups_MPa", "wrap_N_per_mm", "wrap_gap_depths")
    return stored(replace(whole, centre=centre, spread=spread), rows, "wrapped beams with a control beam", keys)


def plate_end(folder: Path) -> Validated:
    ends = cover_separation.free_ends(folder / cover_separation.TABLE)
    if (factor := round(censored_fit(ends.logs, ends.failed).mean, 1)) != COVER_SEPARATION_FACTOR:
        sys.exit(f"Set COVER_SEPARATION_FACTOR in section/debonding.py to {factor}, and run this again.")
    law = censored_by_series(ends.logs - np.log(factor), ends.failed, ends.series)
    # The end distances L are not known. They are taken to vary as those that Yang's table gives, and the strength
    # to go with L^-1/4, as in Jansze's formula (1997). That scatter is added in full.
    with open(folder / cover_separation.HELD_OUT, encoding="utf-8") as table:
        rows = [row for row in csv.DictReader(table) if not row["flags"]]
    distances = np.array([float(row["plate_end_to_support_mm"] or 0.0) / float(row["h_mm"]) for row in rows])
    distances = distances[distances > 0.0]
    law = replace(law, spread=np.hypot(law.spread, 0.25 * np.log(distances).std(ddof=1)))
    tests = f"unanchored beams of NJFU's table, of which {ends.failed.sum()} failed at an end"
    found = stored(law, ends.rows, tests, ("laminate_N_per_mm",))
    ranges = found.ranges | {"end_distance_depths": [0.0, float(f"{np.quantile(distances, 0.95):.2g}")]}
    return replace(found, ranges=ranges, remarks={"end_distance_depths": "presumed, as the tests do not give theirs"})


def plate_end_by_fe(folder: Path, store: str | None, by_formula: Validated) -> Validated:
    """On the same beams. The model knows where a girder's laminate ends, so nothing is added for that."""
    ends = cover_separation.free_ends(folder / cover_separation.TABLE)
    with Runner(store=store) as runner:
        law = censored_by_series(cover_separation.by_fe(ends.rows, runner), ends.failed, ends.series)
    return replace(by_formula, mean=round(law.mean, 3), cov=round(law.cov, 3))


def as_toml(laws: dict[str, Validated]) -> str:
    lines = [f"# Lognormal laws of test over predicted resistance. Written by `{COMMAND}`."]
    for name, law in laws.items():
        lines += ["", f"[{name}]"]
        for key, value in asdict(law).items():
            entries = (
                {f"{key}.{inner}": own for inner, own in value.items()} if isinstance(value, dict) else {key: value}
            )
            lines += [f"{dotted} = {json.dumps(own)}" for dotted, own in entries.items() if own is not None]
    return "\n".join([*lines, ""])


if __name__ == "__main__":
    folder, store = Path(sys.argv[1]), sys.argv[2] if len(sys.argv) > 2 else None
    laws, remarks = {"plate_end": plate_end(folder)}, remarks_on_corrosion(folder)
    laws["plate_end_fe"] = plate_end_by_fe(folder, store, laws["plate_end"])
    for name, model in (("flexure", "section"), ("flexure_fe", "fe")):
        laws[name] = replace(flexure(folder, model, store), remarks=remarks)
    laws["anchorage"] = ANCHORAGE
    for model in RESISTANCES:
        laws[f"shear-{model}-without-stirrups"] = without_stirrups(folder, model)
        laws[f"shear-{model}-with-stirrups"] = with_stirrups(folder, model)
    laws["shear_fe"] = shear_by_fe(folder, store)
    laws["wrap"] = wrap(folder, laws[f"shear-{AnalysisTable().shear_model}-with-stirrups"])
    STORED.write_text(as_toml(laws), encoding="utf-8")
    for name, law in laws.items():
        print(f"| `{name}` | {law.mean} | {law.cov} | {law.count} | {law.series} | {law.between} | {law.within} |")
