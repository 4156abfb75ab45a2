"""The pages of results that are mostly a table."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

from . import plots
from .page import Cell, Page, Part, Picture, Table, figures, words

if TYPE_CHECKING:
    from soffit.cases.design.calibration import Calibration
    from soffit.cases.laboratory.coupons import CouponFit
    from soffit.cases.laboratory.validation import Interval, Validation
    from soffit.cases.studies.rows import Row, Study


def _between(interval: "Interval | None", spec: str = ".3f") -> str:
    return f"{interval[0]:{spec}} to {interval[1]:{spec}}" if interval else "none, with fewer than five series"


def validation_page(result: "Validation") -> Page:
    is_shear = result.quantity == "shear"
    test, predicted_as = ("Test shear, kN", "Predicted shear, kN") if is_shear else ("Test, kNm", "Predicted, kNm")
    columns = dict.fromkeys(("Id", "Series", test, predicted_as, "Ratio", "Observed", "Predicted", "Message"), "")
    rows = [
        (r.id, r.series, r.test, r.predicted, r.ratio, words(r.observed_mode), words(r.failure_mode), r.message)
        for r in result.rows
    ]
    each = Part("Each test", [Table("rows", columns | {"Ratio": ".3f"}, rows)])
    if result.mean is None:
        return Page("", [each])
    headline = f"test over predicted{' shear' * is_shear} has a mean of {result.mean:.3f}"
    headline += f" and a CoV of {result.cov:.3f}" if result.cov is not None else ""
    model = f"{result.model} model" + (f", {result.shear_model}" if result.shear_model else "")
    headline += f" ({model}; {result.count} rows, {result.failed} failed, {result.skipped} skipped)."
    blocks: list[Table | Picture | str] = []
    if result.by_mode and not result.shear_model:  # a shear formula can name no other mode
        scatter = [(words(mode), own.count, own.mean, own.cov, own.recognised) for mode, own in result.by_mode.items()]
        blocks.append(
            Table("by_mode", {"Observed": "", "Rows": "", "Mean": ".3f", "CoV": ".3f", "Recognised": ".0%"}, scatter)
        )
        predicted = sorted({mode for counts in result.modes.values() for mode in counts})
        counts: list[tuple[Cell, ...]] = [
            (words(m), *(own.get(p, 0) for p in predicted)) for m, own in result.modes.items()
        ]
        blocks.append(Table("modes", dict.fromkeys(["Observed, and predicted as", *map(words, predicted)], ""), counts))
    groups = [(f"Corrosion: {name}", own) for name, own in result.by_loss.items()]
    groups += [("The wrap's part alone", result.wrap)] if result.wrap else []
    if groups:
        figures_of = [(name, own.count, own.mean, own.cov) for name, own in groups]
        blocks.append(Table("groups", {"Group": "", "Rows": "", "Mean": ".3f", "CoV": ".3f"}, figures_of))
    if (other := result.baseline) is not None:
        theirs = "EN 1992 shears" if is_shear else "ACI 440 moments"
        blocks.append(
            f"The table's {theirs} give {other.mean:.3f} and {other.cov:.3f}. The model's CoV less theirs is "
            f"{other.cov_difference:+.3f} (95 % interval: {_between(other.cov_difference_interval, '+.3f')})."
        )
    if (found := result.uncertainty) is not None:
        blocks += [
            f"95 % interval of the mean: {_between(found.mean_interval)}.",
            f"95 % interval of the CoV: {_between(found.cov_interval)}.",
        ]
        blocks += ["For [model_uncertainty] in a case like these tests:", found.toml]
        if result.quantity == "moment":
            own = "flexure_fe" if result.model == "fe" else "flexure"
            blocks.append(f"resistance serves every mode that has no key of its own. For bending alone, write {own}.")
    blocks.append(Picture("scatter", "Each test against its prediction.", partial(plots.scatter, result)))
    return Page(headline, [each, Part("Statistics", blocks)])


def calibration_page(result: "Calibration") -> Page:
    headings = {"Case": "", "Status": "", "Area, mm²": ".0f", "Index": ".2f", "gamma_f": ".3f"}
    rows = [
        (c.name, words(c.status), c.area_mm2, c.beta, c.gamma_f, c.proposed_area_mm2, c.proposed_beta, c.message)
        for c in result.cases
    ]
    cases = Table("cases", headings | {"Area by factors": ".0f", "Its index": ".2f", "Message": ""}, rows)
    if not result.factors:
        return Page("no case needs and can use a laminate, so there are no factors.", [Part("Cases", [cases])])
    headline = f"{len(result.cases)} cases"
    headline += f"; gamma_f is {result.factors['gamma_f']:.3f}" if "gamma_f" in result.factors else ""
    if result.rms_beta_error is not None:
        headline += f". With these factors the index is typically {result.rms_beta_error:.2f} from its target"
    acts = [(k, v, "divides" if k in (*result.divide, "gamma_f") else "multiplies") for k, v in result.factors.items()]
    keys = [key for key in result.factors if key != "gamma_f"]
    own = [(case.name, *(case.factors.get(key) for key in keys)) for case in result.cases]
    picture = Picture(
        "factors", "Each case's own factors, and the index it gets with those proposed.", partial(plots.factors, result)
    )
    parts = [
        Part(
            "Proposed factors", [Table("factors", {"Factor on": "", "Value": ".3f", "Characteristic value": ""}, acts)]
        ),
        Part(
            "Cases", ["gamma_f is the product of those on the laminate's strength and the resistance.", cases, picture]
        ),
        Part("Factors by case", [Table("factors_by_case", {"Case": ""} | dict.fromkeys(keys, ".3f"), own)], False),
    ]
    return Page(f"{headline}.", parts)


def _study_table(name: str, reference: str, rows: "Sequence[Row]") -> list[Table | str]:
    """With its notes under it, and a column for suspected misprints if it has any."""
    notes = list(dict.fromkeys(row.note for row in rows if row.note))
    misprints = any(row.suspected is not None for row in rows)
    columns = {"Quantity": "", reference: ".6g"} | ({"Suspected": ".6g"} if misprints else {})
    columns |= {"Computed": ".5g", "Tolerance": ".2g", "Within": "", "Note": ""}
    cells: list[tuple[Cell, ...]] = []
    for row in rows:
        mark = f"({notes.index(row.note) + 1})" if row.note else ""
        cells.append(
            (row.quantity, row.published, *[row.suspected] * misprints, row.computed, row.tolerance, row.within, mark)
        )
    return [Table(name, columns, cells), *(f"({number}) {note}" for number, note in enumerate(notes, 1))]


def study_page(result: "Study") -> Page:
    printed, ours = result.counts["published"], result.counts["recomputed"]
    published = [row for row in result.rows if row.basis == "published"]
    recomputed = [row for row in result.rows if row.basis == "recomputed"]
    parts = [
        Part("Beside the printed values", _study_table("published", "Published", published)),
        Part(
            "Beside our own recomputation, which is not published", _study_table("recomputed", "Recomputed", recomputed)
        ),
    ]
    keys = ("quantity", "basis", "published", "suspected", "computed", "tolerance", "within", "note")
    data = [
        Table(
            "rows",
            dict.fromkeys(map(str.capitalize, keys), ""),
            [[getattr(row, key) for key in keys] for row in result.rows],
        )
    ]
    if result.inputs.get("overrides"):
        return Page("the cases were changed, so no value is judged.", parts, None, data)
    headline = f"{printed.within} of {printed.compared} printed values reproduce"
    rest = {"outside tolerance": printed.outside, "known not to": printed.without_tolerance}
    if any(rest.values()):
        headline += f" ({', '.join(f'{count} {how}' for how, count in rest.items() if count)})"
        misses = [row for row in published if not row.within]
        lead = "These printed values do not reproduce:"
        parts.append(Part("Misses", [lead, *_study_table("misses", "Published", misses)]))
    headline += f". Apart from those, {ours.within} of {ours.compared} values agree with our own recomputation."
    is_good = False if printed.outside or ours.outside else None if printed.without_tolerance else True
    return Page(headline, parts, is_good, data)


def fit_page(result: "CouponFit") -> Page:
    parts = []
    columns = {
        "Law": "",
        "Mean": ".5g",
        "CoV": ".3f",
        "A-D p": ".3f",
        "K-S p": ".3f",
        "5 % fractile": "",
        "At 75 % confidence": "",
    }
    for number, (name, own) in enumerate(result.columns.items(), 1):
        rows = [
            (law, f.mean, f.cov, f.anderson_darling_p, f.kolmogorov_smirnov_p, f.characteristic, f.characteristic_75)
            for law, f in own.fits.items()
        ]
        censored, mean = f" ({own.censored} censored)" * bool(own.censored), f"{figures(own.mean)} {own.unit}".strip()
        blocks: list[Table | Picture | str] = [
            f"{name}: {own.count} results{censored}, mean {mean}, CoV {own.cov:.3f}; {own.best} fits best.",
            Table(f"fits-{number}", columns, rows),
            f"With an application factor of {own.application_factor:.3g}: mean {figures(own.design_mean)}, "
            f"CoV {own.design_cov:.3f}, 5 % fractile {figures(own.design_characteristic)}. For a case file:",
            own.toml,
            Picture(
                f"probability-{number}",
                "The results and the fitted laws, on normal probability paper.",
                partial(plots.probability, name, own),
            ),
        ]
        parts.append(Part(name, blocks))
    pairs = [(*pair["between"], pair["coefficient"], *pair["interval"]) for pair in result.correlations]
    if pairs:
        headings = {"Correlation of": "", "with": "", "Pearson": "+.2f", "95 % from": "+.2f", "to": "+.2f"}
        parts.append(Part("Correlations", [Table("correlations", headings, pairs)]))
    return Page("; ".join(f"{name} is best fitted as {own.best}" for name, own in result.columns.items()) + ".", parts)


PAGES: dict[str, Callable[[Any], Page]] = {
    "validation": validation_page,
    "calibration": calibration_page,
    "study": study_page,
    "couponfit": fit_page,
}
