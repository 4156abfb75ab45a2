"""One girder's rating, by whichever method is asked for."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from soffit.cases.inputs.quantities import is_traffic, random_quantities
from soffit.cases.inputs.rating_schema import Vehicle
from soffit.cases.inputs.schema import Case
from soffit.cases.running.work import Work
from soffit.cases.workflows.assessment import require_randomness
from soffit.cases.workflows.caveats import stops_short
from soffit.cases.workflows.feasibility import carries_itself
from soffit.cases.workflows.history import NoHistory, history_of
from soffit.cases.workflows.lifetime import in_worst_year

from . import by_factors, by_proof_load, by_reliability
from .loaded import Loaded
from .results import Rating
from .search import NoRating
from .vehicles import carrying

_CARRIED_BEFORE = (
    "The loads that it has carried count as multiples of the case's own live load. The inputs of this result hold the "
    "vehicle in place of both: to repeat the run, use the case's file and the vehicle's."
)
_ENDS_UNTRIED = (
    "A laminate ends in concrete that cracks, where the formula for the cover can overrate it several times. A rating "
    "by proof load makes no FE run of the ends, so its indices may be too high: assess the girder too."
)


@dataclass(frozen=True)
class Request:
    method: str
    model: str
    vehicle: Vehicle | None = None

    def rate(self, case: Case, work: Work) -> Rating:
        """An ageing girder is rated as in its worst year, but a proof load would be applied today."""
        today = case if self.vehicle is None else carrying(case, self.vehicle)
        loaded = Loaded(in_worst_year(today), replace(history_of(case, work), case=today), work)
        uses_fe = self.model == "hybrid" and carries_itself(loaded.case)
        if self.method == "lrfr":
            result = _with_indices(by_factors.rate(loaded.case), loaded, uses_fe)
        else:
            result = self._by_index(loaded, uses_fe)
        if self.model == "hybrid" and not uses_fe:
            result = result.warned("In its last year it fails under its own weight: no FE run.")
        if uses_fe and self.method == "proof-load" and stops_short(loaded.case):
            result = result.warned(_ENDS_UNTRIED)
        if self.vehicle is not None and loaded.history.loadings:
            result = replace(result, assumptions=(*result.assumptions, _CARRIED_BEFORE))
        return replace(
            result.warned(*self._vehicle_warnings(loaded.case), *self._dropped(case)),
            inputs=today.as_written(),
            seed=work.seed,
            year=None if loaded.case.ageing is None else loaded.case.ageing.year,
            **by_reliability.fe_counts(loaded),
        )

    def _by_index(self, loaded: Loaded, uses_fe: bool) -> Rating:
        require_randomness(loaded.case)
        try:
            if uses_fe and self.method == "proof-load":
                loaded.refine(1.0)
            elif uses_fe:
                by_reliability.refine_at_rating(loaded)
                by_reliability.refine_other_modes(loaded)
            if loaded.refined is not None and loaded.refined.message:
                raise NoRating(loaded.refined.message)
            modes = by_reliability.modes_of(loaded)
            result = by_reliability.rate(loaded, modes)
            return by_proof_load.plan(loaded, modes, result) if self.method == "proof-load" else result
        except (NoRating, NoHistory) as error:
            message = f"{str(error)[:1].upper()}{str(error)[1:].removesuffix('.')}."
            return Rating(name=loaded.case.name, model=self.model, converged=False, method=self.method, message=message)

    def _dropped(self, case: Case) -> Iterator[str]:
        """What the case says of its own live load, and might be thought to hold for the vehicle too."""
        for key in ("impact", "uniform_kN_per_m") if self.vehicle else ():
            if getattr(case.live_load, key) and not getattr(self.vehicle, key):
                yield f"The case's live_load.{key} does NOT act on the vehicle: give it in the vehicle's file."

    def _vehicle_warnings(self, case: Case) -> Iterator[str]:
        if case.live_load.model != "vehicle":
            return
        if case.live_load.impact is None:
            yield "The vehicle has no dynamic allowance. AASHTO's is 0.33: give it as impact, beside its axles."
        if (random := random_quantities(case)) and not any(map(is_traffic, random)):
            yield "The index takes the vehicle's weight as exact. If it is not, give its scale as a distribution."


def _with_indices(result: Rating, loaded: Loaded, uses_fe: bool) -> Rating:
    """Those that a factor rating really has. The rating stands even if they cannot be found."""
    if not random_quantities(loaded.case) or result.rating_factor is None or result.operating_factor is None:
        return result
    if not result.rating_factor:
        return result.warned("There is no index beside a rating of 0: use assess.")
    if uses_fe:
        loaded.refine(result.rating_factor)
        loaded.refine_others(result.rating_factor)
    loaded.work.progress("The index under the rated load", 0, 1)
    rated = loaded.assessed(result.rating_factor, with_prior=True)
    if not rated.converged:
        return result.warned(f"There is no index beside the rating. {rated.message}")
    return replace(
        result,
        model=rated.model,
        target_beta=rated.target_beta,
        rated_beta=rated.judged_beta,
        operating_beta=loaded.assessed(result.operating_factor).judged_beta,
        present_beta=loaded.assessed(1.0).judged_beta,
        assessment=rated,
        warnings=(
            *result.warnings,
            *(f"Of the index: {each}" for each in rated.warnings if each not in result.warnings),
        ),
    )
