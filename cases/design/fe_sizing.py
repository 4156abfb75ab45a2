"""The hybrid loop of sizing, with the laminate's area as one more input of the fitted ratio."""

from dataclasses import replace
from functools import partial

import numpy as np

from soffit.cases.fe.inputs import fe_inputs
from soffit.cases.fe.runs import FeRun
from soffit.cases.inputs.quantities import Values, random_space
from soffit.cases.inputs.schema import Case
from soffit.cases.modes.plate_end import PLATE_END
from soffit.cases.running.work import Work
from soffit.cases.workflows.assessment import assess_with, mode_indices
from soffit.cases.workflows.history import History
from soffit.cases.workflows.other_modes import OtherModes, may_be_refined, refine_others
from soffit.cases.workflows.refinement import Refined, RunLog, described, moved, run_counts
from soffit.cases.workflows.results import Assessment, Design, Layout
from soffit.fem.arrays import Floats
from soffit.reliability import variable
from soffit.reliability.design_points import DesignPoints
from soffit.reliability.problem import Margin
from soffit.reliability.ratio_loop import refine_by_ratio
from soffit.reliability.sizing import Sizing
from soffit.reliability.two_models import Fit, TwoModels

from . import layouts
from .aiming import Aimed, least_area
from .areas import AREA, Margins, area_grid, for_any_area, least_of, sizing_on, with_area

_MOST_RUNS = 25  # in flexure, one of which tries the mesh
_SAME_ENDS = 0.1  # of the area's logarithm: within this, the cover comes off at a load within about 2 %
_MOST_ROUNDS = 3  # of FE runs for the laminate's ends
_STEP = 0.3  # of the area's logarithm, between support points
_SIZE = "size"  # the area, in those steps from the section model's


class FeSizing:
    """`others` are the margins of the modes besides flexure that the laminate helps."""

    fit: Fit

    def __init__(
        self, case: Case, work: Work, history: History, rough: Aimed, bare: Assessment | None, others: list[Margins]
    ) -> None:
        self.case, self.work, self.rough, self.bare, self.others = case, work, rough, bare, others
        self.space, self.flexure = random_space(case, True), for_any_area(case, refined=True)
        self.history, self.log = history, RunLog(work, tries_mesh=True)
        self.other_modes, self._outdated = OtherModes(), list[FeRun]()
        self.most_runs = _MOST_RUNS - 1 - sum(self._of_bare(key) for key in ("fe_runs", "fe_runs_failed"))

    def _of_bare(self, count: str) -> int:
        """Without the runs of the girder as it was, which the history counts."""
        return int(getattr(self.bare, count) - self.bare._past_runs.get(count, 0)) if self.bare else 0

    def _sized(self, values: Values) -> Values:
        return {AREA: self.rough.area * np.exp(_STEP * values[_SIZE])} | {k: v for k, v in values.items() if k != _SIZE}

    def _steps(self, areas: Floats) -> Floats:
        return np.log(areas / self.rough.area) / _STEP

    def _models(self) -> TwoModels:
        space, strengthened = self.space, self.flexure.case

        def inputs(values: Values) -> Floats:
            own = {key: values[key] for key in space.variables if key in values}
            return np.column_stack([fe_inputs(strengthened, own), values[_SIZE]])

        return TwoModels(
            space.extended({_SIZE: variable("normal", mean=0.0, std=1.0)}),
            lambda values, ratios: self.flexure.margin(self._sized(values), ratios),
            inputs,
            lambda values: self.log.ratios(strengthened, self._sized(values)),
        )

    def _by_area(self, fitted: Margin) -> Margins:
        return lambda values: np.asarray(fitted.limit_states[0](**values, size=self._steps(values[AREA])))

    def _sizing(self, margin: Margins) -> Sizing:
        sizing = sizing_on(self.case, margin, self.work.seed, refined=True)
        sizing.target = self.rough.aim
        return sizing

    def _locate(self, fitted: Margin, start: Floats) -> DesignPoints:
        """Flexure's design point at the least area that every helped mode allows."""
        areas, flexure = area_grid(self.case), self._by_area(fitted)
        sizing = self._sizing(least_of([flexure, *self.others]))
        area, found = sizing.least(areas) or sizing.best(areas)
        found = self._sizing(flexure).index(area) if self.others else found
        size = self._steps(np.array(area))
        points = (replace(p, u=np.append(p.u, size), gradient=np.append(p.gradient, 0.0)) for p in found.points)
        return replace(found, points=tuple(points))

    def aimed(self) -> Aimed:
        by_section = self._sizing(self.flexure.margin).index(self.rough.area)
        start, *rivals = (np.append(u, 0.0) for u in (by_section.points[0].u, *by_section.rivals))
        refinement = refine_by_ratio(self._models(), start, rivals, self.work.seed, self._locate, self.most_runs - 2)
        refined = described(refinement, self.log)
        if refinement.fit is None:
            return replace(self.rough, assessed=self._assessed(refined, self.rough.area))
        self.fit = refinement.fit
        sizing = self._sizing(least_of([self._by_area(self.fit.margin), *self.others]))
        assessed = partial(self._assessed, refined)
        areas = area_grid(self.case)
        area = (sizing.least(areas) or sizing.best(areas))[0]
        for _ in range(_MOST_ROUNDS):
            self._refine_others(area)
            found = least_area(sizing, areas, assessed, bool(self.history.loadings))
            tried, area = area, found.area
            if PLATE_END.name not in self.other_modes.fitted or abs(np.log(area / tried)) < _SAME_ENDS:
                break
        else:
            note = f"The FE runs of the laminate's ends are for {tried:.0f} mm²: assess the girder with this area."
            return replace(found, assessed=assessed(found.area, True).warned(note))
        return replace(found, assessed=assessed(found.area, True)) if found.assessed.updates else found

    def _refine_others(self, area: float) -> None:
        """The web does not depend on the area, but the ends do."""
        if may_be_refined(case := with_area(self.case, area)):
            known = dict(self.other_modes.tried)
            self._outdated += known.pop(PLATE_END.name).runs if PLATE_END.name in known else []
            self.other_modes = refine_others(case, self.work, mode_indices(case, self.work.seed), OtherModes(known))

    def _assessed(self, refined: Refined, area: float, with_prior: bool = False) -> Assessment:
        if refined.fit is not None:
            flexure = self._sizing(self._by_area(refined.fit.margin))
            by_size, size = refined.fit.ratios, self._steps(np.array(area))

            def ratios(values: Values) -> Floats:
                return by_size({**values, _SIZE: np.full(len(next(iter(values.values()))), size)})

            fit = replace(refined.fit, margin=flexure.margin(area), found=flexure.index(area, True), ratios=ratios)
            refined = replace(refined, fit=fit)
        case, work, others = with_area(self.case, area), self.work, self.other_modes
        # Another mode that is refined brings its own model uncertainty, and all modes are sampled in one space.
        refine = partial(moved, refined, seed=work.seed) if others.fitted else lambda _: refined
        return assess_with(case, refine, work.seed, work.progress, self.history, with_prior, lambda _: others)

    def confirmed_layout(self, aimed: Aimed) -> Layout | None:
        """Strips are narrower and thicker than the continuous laminate, so two FE runs try each candidate."""
        margin = least_of([self._by_area(self.fit.margin), *self.others])
        search = layouts.Search(self.case, margin, self.work.seed, aimed.area, refined=True)
        wanted, rng = aimed.aim, np.random.default_rng(self.work.seed)
        for _ in range(max((self.most_runs - len(self.log.runs)) // 2, 1)):
            if not (chosen := search.next(wanted)):
                break
            layout, found = chosen
            u = found.points[0].u + 0.1 * rng.standard_normal((2, self.space.size))
            observed = self.log.ratios(layouts.built(self.case, layout), self.space.physical(u))
            predicted = self.fit.predict(np.column_stack([u, self._steps(np.full(2, layout.area_mm2))]))[0]
            if np.isnan(observed).all():
                continue
            shift = self.fit.leverage * float(np.nanmean(observed / predicted - 1.0))
            if found.beta + shift >= aimed.aim:
                return replace(layout, beta=found.beta + shift)
            wanted = aimed.aim - shift
        return None

    def counted(self, result: Design) -> Design:
        runs = [*self.log.all_runs, *self.other_modes.runs, *self._outdated, *self.history.runs]
        return replace(result, **{key: count + self._of_bare(key) for key, count in run_counts(runs).items()})
