"""Which model uncertainty each failure mode takes, and those that come from Soffit's comparison with tests."""

import tomllib
from dataclasses import dataclass, field
from functools import cache, cached_property
from importlib.resources import files

from .schema import Case
from .tables import Distribution

CRACK_SPACING = "model_uncertainty.crack_spacing"
_SPACING_COV = 0.37  # puts the 95 % fractile at kw = 1.7 times the mean, as EN 1992-1-1 does the characteristic spacing


@dataclass(frozen=True)
class Validated:
    """A lognormal law of test over predicted resistance, with its evidence."""

    mean: float
    cov: float
    source: str
    count: int = 0  # of tests; 0 if the law is cited
    series: int = 0
    between: float | None = None  # the standard deviation of ln(test / predicted) between series
    within: float | None = None  # and within one
    command: str = ""  # that renews it
    ranges: dict[str, list[float]] = field(default_factory=dict)  # the least and the most that was tested
    remarks: dict[str, str] = field(default_factory=dict)  # what other tests show beyond a range

    @cached_property
    def law(self) -> Distribution:
        return Distribution(distribution="lognormal", mean=self.mean, cov=self.cov)


@cache
def stored() -> dict[str, Validated]:
    text = (files(__package__) / "uncertainties.toml").read_text(encoding="utf-8")
    return {name: Validated(**entry) for name, entry in tomllib.loads(text).items()}


def validated(case: Case, name: str) -> Validated:
    """Each shear model has one law with stirrups and one without."""
    if name == "shear":
        name = f"shear-{case.analysis.shear_model}-{'without' if case.stirrups is None else 'with'}-stirrups"
    return stored()[name]


def resistance_uncertainties(case: Case, refined: bool) -> dict[str, tuple[str, float | Distribution]]:
    """The dotted key and the quantity of θR, for each group of modes that the case has, and for a wrap."""
    table, modes = case.model_uncertainty, case.analysis.modes
    has = {"flexure": True, "shear": "shear" in modes, "anchorage": "anchorage" in modes}
    has["plate_end"] = any(laminate.has_free_ends for laminate in case.all_laminates.values())
    has["wrap"] = case.wrap is not None and has["shear"]
    found: dict[str, tuple[str, float | Distribution]] = {}
    for group in (group for group in has if has[group]):
        names = (f"{group}_fe", group) if refined and group in ("flexure", *case._by_fe) else (group,)
        if by_hand := next((name for name in names if getattr(table, name) is not None), None):
            found[group] = f"model_uncertainty.{by_hand}", getattr(table, by_hand)
        elif isinstance(table.resistance, str):
            found[group] = f"model_uncertainty.{names[0]}", validated(case, names[0]).law
        elif group != "wrap":  # the shear's own multiplies the wrap's part too
            found[group] = "model_uncertainty.resistance", table.resistance
    return found


def crack_spacing_uncertainty(case: Case, refined: bool) -> dict[str, float | Distribution]:
    """The factor on the FE model's crack spacing, where debonding depends on it. A spacing given by hand is known."""
    if not refined or all(table.bond != "slip" for table in case.laminates.values()):
        return {}
    default = 1.0 if case.mesh.crack_spacing_mm else Distribution(distribution="lognormal", mean=1.0, cov=_SPACING_COV)
    return {CRACK_SPACING: case.model_uncertainty.crack_spacing or default}


def crack_spacing_source(case: Case, refined: bool) -> dict[str, str]:
    """A sentence by its dotted key, if the case has the default."""
    law = crack_spacing_uncertainty(case, refined).get(CRACK_SPACING)
    if case.model_uncertainty.crack_spacing is not None or not isinstance(law, Distribution):
        return {}
    return {
        CRACK_SPACING: f"{CRACK_SPACING} is lognormal with a mean of 1 and a CoV of {law.cov:g}: Soffit adds it, since "
        "debonding depends on a spacing that comes from a formula. Its 95 % fractile is the s_r,max of EN 1992-1-1."
    }
