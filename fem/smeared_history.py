"""What smeared cracks remember from step to step, and the lengths over which their strains count."""

import copy

import numpy as np

from . import smeared
from .arrays import Flags, Floats
from .averaging import BAND_PER_RADIUS, averaging
from .concrete import Concrete
from .model import Model


class SmearedHistory:
    """`bands` and `past` are those of `smeared_return`, by element; `intact` is that of the state last tried.

    All three are empty in a model with embedded cracks.
    """

    def __init__(self, model: Model, areas: Floats) -> None:
        count = len(areas) if model.smears_cracks else 0
        self.bands, self.past, self.intact = np.full((count, 3), np.inf), np.ones((count, 3, 4)), np.ones((count, 2, 4))
        self.has_crushed = False  # whether a point has passed its peak strain in compression
        if not count:
            return
        self._concretes = [
            (material, (model.material_numbers == number) & ~model.is_confined)
            for number, material in enumerate(model.materials)
            if isinstance(material, Concrete)
        ]
        self._brittleness = np.ones((count, 1))
        for concrete, own in self._concretes:
            self._brittleness[own] = smeared.brittleness(concrete.strength)
        self.past[:, 2] = self._brittleness
        self._sizes, self._widest = np.sqrt(areas), BAND_PER_RADIUS * model.smearing_radius
        self._mean = averaging(model.mesh.centres, areas, max(model.smearing_radius, 1e-6))
        self.bands = self._bands(np.ones(count))

    def _bands(self, evenness: Floats) -> Floats:
        """`evenness` is the mean strain round an element over its own.

        One crack opens by its element's strain times the element's size. Where all elements crack, as they do along
        the bars, each would spend a crack's energy, and a finer mesh would spend more. So the opening is the whole
        stretch of the neighbourhood, which is the same thing for a lone crack.
        """
        widths = np.maximum(self._widest * np.minimum(evenness, 1.0), self._sizes)
        bands = np.full((len(widths), 3), np.inf)
        for concrete, own in self._concretes:
            bands[own] = smeared.band_laws(concrete, widths[own])
        return bands

    def after(self, stretch: Floats, crushing: Floats, is_cast: Flags) -> "SmearedHistory":
        """Once a step has ended with these principal strains (elements, points): the largest, and the smallest as a
        share of the sound concrete's strain at its peak.

        They act from the next step on, so that each step has an energy to descend.
        """
        cracks = (self.bands[:, 0] < np.inf) & is_cast
        own = cracks * np.maximum(stretch, 0.0).mean(axis=1)
        around = self._mean @ own
        # Vecchio and Collins measured their strains across several cracks.
        left = np.minimum(self.past[:, 2], self._brittleness * smeared.cracked_strength(cracks * around)[:, None])
        new = copy.copy(self)
        new.bands = self._bands(np.divide(around, own, out=np.ones_like(own), where=own > 0.0))
        new.past = np.concatenate([self.intact, left[:, None]], axis=1)
        new.has_crushed = bool((crushing > left)[cracks].any())
        return new
