"""What a result says about its evidence, and about the evidence that it lacks."""

import math
from collections.abc import Iterator, Mapping

from soffit.cases.inputs.evidence_schema import Evidence
from soffit.cases.inputs.measured import Measured
from soffit.cases.inputs.quantities import is_traffic, past_traffic, random_quantities
from soffit.cases.inputs.schema import Case
from soffit.cases.inputs.sources import holding_tensile_scatter
from soffit.reliability.updating import PRIOR_SAMPLES

from .history import losses, strengthening
from .results import Update, WorthMeasuring

_IMPLAUSIBLE = 0.01
_UNITS = {"_MPa": " MPa", "_N_per_mm": " N/mm", "_mm": " mm", "_kN": " kN"}  # by the first ending that a key has
# By a part of the dotted key, in the order in which they are tried.
_TESTS = {
    "laminate_strength_loss": "",  # it lies in the future
    "tensile": "pull-off tests",
    "fracture_energy": "fracture tests on cores",
    "unit_weight": "the density of cores",
    "corrosion_current": "corrosion rates on site",
    "loss": "the section that is left of the steel",
    "prestress": "the force in the laminate",
    "_stress_": "the stress that is left in the strands",
    "_mm": "a survey of the girder",
    "concrete.": "cores",
    "slab.": "cores of the slab",
    "laminate": "coupons",
    "wrap.": "coupons",
    "bars.": "bar samples",
    "stirrups.": "samples of the stirrups",
    "strands.": "strand samples",
    "_share": "strains under a known lorry",
    "dead_load.": "a survey of the surfacing and fittings",
    "permanent_loads.": "a survey of the surfacing and fittings",
    "girder.": "a survey of the girder",
}


def measured(case: Case, refined: bool) -> dict[str, Measured]:
    return {key: each for key, each in random_quantities(case, refined).items() if isinstance(each, Measured)}


def updates(case: Case, refined: bool) -> dict[str, Update]:
    found = {}
    for key, quantity in measured(case, refined).items():
        law = quantity.in_own_period
        found[key] = Update(
            count=len(quantity.values),
            sample_mean=sum(quantity.values) / len(quantity.values),
            prior_mean=law.prior.mean,
            prior_std=law.prior.std,
            mean=law.mean,
            std=law.std,
            plausibility=law.plausibility,
        )
    return found


def _loadings(case: Case) -> list[Evidence]:
    return [table for table in case.evidence if table.kind != "measurements"]


def _lacked(case: Case, table: Evidence) -> list[str]:
    """The strengthening that came after this load."""
    return [name for name in strengthening(case) if name not in (table.strengthened_by or ())]


def _then(case: Case, table: Evidence) -> str:
    lacked = _lacked(case, table)
    how = [f"in year {table.year or 0.0:g}, before further ageing"] * (case.ageing is not None)
    how += [f"without {' and '.join(lacked)}"] * bool(lacked)
    later = not table.strengthened_by and any(load.stage == "strengthened" for load in case.permanent_loads)
    how += ["without the loads of the strengthened stage"] * later
    how += [f"{'without' if table.with_losses is False else 'with'} its losses of steel"] * bool(losses(case))
    return f" It speaks for the girder {', '.join(how)}." if how else ""


def assumptions(case: Case, refined: bool) -> Iterator[str]:
    for key, quantity in measured(case, refined).items():
        settings, count = quantity.settings, len(quantity.values)
        how = f"specimens, against a prior worth {settings.get('prior_samples', PRIOR_SAMPLES):g}"
        how = how if settings.get("scatters", True) else "readings of the one number"
        exact = "" if any(table.error or table.error_cov for table in quantity.tables) else "; the instrument is exact"
        yield f"{key} is updated by {count} value{'s' * (count > 1)}, taken as independent {how}{exact}."
    if refined and measured(case, refined):
        yield "The index without the evidence rests on the same FE runs."
    for table in _loadings(case):
        if table.kind == "proof_load":
            what = f"It carried {table.scale:g} times the nominal live load in every position that governs, unharmed."
        else:
            what = f"It survived {table.years:g} years of traffic as heavy as that to come, and independent of it."
        yield what + _then(case, table)
    factors = [key for key in random_quantities(case, refined) if key.endswith("tensile_factor")]
    if factors and (groups := [g for g in holding_tensile_scatter(case, refined) if g in case.analysis.modes]):
        yield (
            f"In {', '.join(groups).replace('_', ' ')} the validated uncertainty already holds the scatter of tensile "
            f"strength, so only the mean of {' and '.join(factors)} counts there."
        )


def warnings(case: Case, refined: bool) -> Iterator[str]:
    for key, update in updates(case, refined).items():
        if update.plausibility < _IMPLAUSIBLE:
            unit = next((unit for ending, unit in _UNITS.items() if key.endswith(ending)), "")
            yield (
                f"The measurements of {key} contradict its prior: they average {update.sample_mean:.4g}{unit} against "
                f"{update.prior_mean:.4g}{unit}, and their mean or scatter had a chance of "
                f"{_small(update.plausibility)}. The result is a compromise, {update.mean:.4g}{unit}. Check their "
                "unit; if the prior is wrong, change it or lower prior_samples."
            )
    yield from _tensile_warnings(case, refined)
    loadings, lost = _loadings(case), losses(case)
    if lost and any(table.kind == "survived" and table.with_losses is None for table in loadings):
        yield (
            f"The years survived are credited to the girder with today's {', '.join(lost)}. If that damage is recent "
            "or has grown, the credit is too high: set with_losses = false, or count only the years since."
        )
    if any(table.years and not past_traffic(case, table.years) for table in loadings):
        yield "Nothing in the live load is random, so the years survived count as a proof load of its whole scale."
    if any(_lacked(case, table) for table in loadings):
        yield (
            "What the bare girder carried also narrows the model uncertainty that the strengthened one shares with it, "
            "though it tested no bond. If the error in debonding is unrelated, most of that gain goes, and the index "
            "lies nearer to the one without the evidence. If the load came after the strengthening, "
            "say so in strengthened_by."
        )


def _tensile_warnings(case: Case, refined: bool) -> Iterator[str]:
    pulled = [key for key in measured(case, refined) if "tensile" in key]
    formulas = {table.debonding_model for table in case.laminates.values() if table.bond == "slip"}
    if pulled and not refined and (blind := sorted(name for name in formulas if not name.startswith("cnr"))):
        yield (
            f"The debonding formula {' and '.join(blind)} takes no tensile strength, so the measurements do not move "
            "its strain. The hybrid model's bond follows them."
        )
    given = [key for key in random_quantities(case, refined) if key.endswith("tensile_strength_MPa")]
    if given and holding_tensile_scatter(case, refined):
        yield (
            f"The scatter of {' and '.join(given)} counts twice, as the validated uncertainties hold it too. "
            "Give tensile_factor in its place."
        )


def _small(chance: float) -> str:
    return f"{chance:.1g}" if chance > 1e-6 else "under one in a million"


def surprise(chance: float | None) -> list[str]:
    """Of the loads that were carried."""
    if chance is None or chance >= _IMPLAUSIBLE:
        return []
    return [
        f"The loads that it carried contradict the case, which gave them a chance of {_small(chance)}. The index now "
        "rests on the far tails: check the evidence, and look for strength that the model leaves out."
    ]


def worth_measuring(case: Case, refined: bool, alpha: Mapping[str, float], beta: float) -> WorthMeasuring | None:
    """The quantity with most of the variance at the design point, of those that a test can tell.

    One that has been measured counts less, by as much as the variance of its mean has fallen.
    """
    done, worth = measured(case, refined), {}
    for key, weight in alpha.items():
        test = next((test for part, test in _TESTS.items() if part in key), "")
        if test and not (is_traffic(key) or key.startswith("evidence.")) and weight != 0.0:
            firm = done[key].settings.get("prior_samples", PRIOR_SAMPLES) if key in done else 1.0
            worth[key] = weight**2 * firm / (firm + (len(done[key].values) if key in done else 0)), test
    if not worth:
        return None
    key = max(worth, key=worth.__getitem__)
    share = alpha[key] ** 2
    # Madsen's omission factor: the index if the quantity were known to lie at its median.
    known = beta / math.sqrt(1.0 - share) if share < 0.99 else None
    of_models = sum(weight**2 for name, weight in alpha.items() if name.startswith("model_uncertainty."))
    return WorthMeasuring(quantity=key, test=worth[key][1], share=share, beta_if_known=known, model_share=of_models)
