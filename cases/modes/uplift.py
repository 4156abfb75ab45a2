"""A bearing lifts off. Only the weight holds it down, so no resistance or its uncertainty comes in."""

import numpy as np

from soffit.cases.girder.girder import Girder
from soffit.cases.girder.influence import REACTION
from soffit.cases.inputs import geometry
from soffit.cases.inputs.schema import Case

from .mode import Mode, Watched, picked
from .resistance import FAILURES, Check, Resistance


def _applies(case: Case) -> bool:
    along = geometry.lengths(case)
    return along.hogs and not along.is_built_in and not case.girder.held_down


def resistance(girder: Girder, watched: Watched = None) -> Resistance:
    numbers, x = picked(girder.statics.supports, watched)
    lifting = -girder.permanent(x, REACTION), girder.live.extreme(x, REACTION, -1)
    return Resistance(([Check(numbers, x, -1, np.zeros((1, 1)), *lifting, FAILURES.index("uplift"), "")],))


UPLIFT = Mode("uplift", "anchorage", _applies, resistance, lambda case: "no bearing may lift", follows_hinges=True)
