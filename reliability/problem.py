"""A reliability problem, and its limit state as seen from standard normal space."""

import inspect
import math
from collections.abc import Callable, Iterable, Mapping
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from soffit.surrogate.labels import by_label

from .any_function import SPOT_CHECKS, AnyFunction, trial_points
from .correlations import pearson_matrix
from .errors import ProblemError
from .laws import FARTHEST, Floats
from .nataf import copula_correlation
from .variables import Updated, Variable, variable

LimitState = Callable[..., ArrayLike]
Correlation = ArrayLike | Mapping[Any, Any] | None


class Space:
    """Named random variables, as functions of independent standard normals `u`. Plain numbers are `constants`."""

    def __init__(self, variables: Mapping[str, Variable | Any], correlation: Correlation = None) -> None:
        entries = by_label(variables) if hasattr(variables, "keys") else None
        if not entries:
            raise ProblemError("give the random variables as a dictionary by name, with at least one")
        self.variables: dict[str, Variable] = {}
        self.constants: dict[str, float] = {}
        for name, entry in entries.items():
            if isinstance(entry, Variable):
                self.variables[name] = entry
            elif isinstance(entry, Real):
                if not math.isfinite(entry):
                    raise ProblemError(f"{name}: a constant must be a finite number, not {entry!r}")
                self.constants[name] = entries[name]
            else:
                try:
                    self.variables[name] = variable(entry)
                except ProblemError as error:
                    raise ProblemError(f"{name}: {error}") from None
        if not self.variables:
            raise ProblemError("every variable is a constant: give at least one a distribution")
        self.names, self.size = list(entries), len(self.variables)
        self.pearson = self.cholesky = None
        self._measured: dict[int, Updated] = {}  # those that are correlated, by column
        if correlation is not None:
            self.pearson = pearson_matrix(correlation, self.names, list(self.variables))
            priors = {name: getattr(entry, "_first_prior", entry) for name, entry in self.variables.items()}
            copula = copula_correlation(priors, self.pearson)
            self.cholesky = np.linalg.cholesky(copula)
            self._measured = {i: e for i, e in enumerate(self.variables.values()) if isinstance(e, Updated)}
            own = list(self._measured)
            self._regression = np.linalg.solve(copula[np.ix_(own, own)], copula[own])
            self._regression[:, own] = 0.0

    def physical(self, u: Floats) -> dict[str, Floats]:
        """One array for each variable, from points (count, size)."""
        z = u if self.cholesky is None else u @ self.cholesky.T
        if self._measured:  # a correlation belongs to the priors: the other variables follow what was measured
            shifts = [entry._first_score(z[:, i]) - z[:, i] for i, entry in self._measured.items()]
            z = z + np.clip(np.column_stack(shifts), -FARTHEST, FARTHEST) @ self._regression
        return {name: entry.from_standard(z[:, i]) for i, (name, entry) in enumerate(self.variables.items())}

    def extended(self, further: Mapping[str, Variable]) -> "Space":
        """With independent variables after its own."""
        correlation = None
        if self.pearson is not None:
            correlation = np.eye(self.size + len(further))
            correlation[: self.size, : self.size] = self.pearson
        return Space({**self.variables, **further}, correlation)

    def named(self, vector: Floats) -> dict[str, float]:
        return dict(zip(self.variables, vector.tolist(), strict=True))

    def importance(self, normal: Floats) -> Floats:
        """The unit normal by physical variable, which does not depend on their order (Der Kiureghian's γ)."""
        if self.cholesky is not None:
            normal = np.linalg.solve(self.cholesky.T, normal)
        return normal / np.linalg.norm(normal) + 0.0  # adding zero turns −0 into 0


class Problem:
    """Failure is `limit_state(**variables) < 0`. It may be written for arrays or for one point.

    A plain number among the variables is a constant. A dictionary of limit states is a series system, which
    fails when any of them does. `correlation` is the Pearson matrix of the physical variables, by its labels
    or else in their order. If the limit state is `costly`, FORM spends no calls on checking its answer or on
    sampling the space unless asked to.
    """

    def __init__(
        self,
        variables: Mapping[str, Variable | Any],
        limit_state: LimitState | Mapping[str, LimitState],
        correlation: Correlation = None,
        *,
        costly: bool = False,
    ) -> None:
        self._space = Space(variables, correlation)
        self._modes = dict(limit_state) if isinstance(limit_state, Mapping) else {"limit_state": limit_state}
        if not self._modes:
            raise ProblemError("give at least one limit state")
        for name, function in self._modes.items():
            require_arguments(function, name, self._space.names)
        entries: dict[str, Any] = self._space.variables | self._space.constants
        self.variables = {name: entries[name] for name in self._space.names}
        self.limit_state, self.costly = limit_state, costly


def require_arguments(function: Callable[..., Any], label: str, names: Iterable[str], leading: str = "") -> None:
    if not callable(function):
        raise ProblemError(f"{label} must be a function of the variables, by name")
    try:
        inspect.signature(function).bind(*[None] * bool(leading), **dict.fromkeys(names))
    except TypeError as error:
        first = f"{leading} first, then " if leading else ""
        raise ProblemError(f"{label} must take {first}{', '.join(map(str, names))} by name: {error}") from None
    except ValueError:
        pass  # a compiled function may have no signature


class Margin:
    """The least of some limit states, over standard normal space. Counts the points it has evaluated."""

    spare_calls = 0  # the most that a batch may cost beyond its own points

    def __init__(self, space: Space, *limit_states: LimitState, costly: bool = False) -> None:
        self.space, self.limit_states, self.costly, self.calls = space, limit_states, costly, 0

    @staticmethod
    def of(problem: Problem, *, spare_trials: bool = False) -> "Margin":
        if not isinstance(problem, Problem):
            raise ProblemError(f"expected a Problem, not {type(problem).__name__}")
        space = problem._space
        trial = None if problem.costly or spare_trials else space.physical(trial_points(space.size))
        functions = (AnyFunction(function, space.constants, trial) for function in problem._modes.values())
        return _CheckedMargin(space, *functions, costly=problem.costly)

    @property
    def is_batched(self) -> bool:
        """One of Soffit's own, whose cost lies in the call and not in its points."""
        return not (self.costly or self.spare_calls)

    def modes(self) -> list["Margin"]:
        return [type(self)(self.space, function, costly=self.costly) for function in self.limit_states]

    def __call__(self, u: Floats) -> Floats:
        """NaN where a limit state is undefined."""
        self.calls += len(u)
        least = np.full(len(u), np.inf)
        for function in self.limit_states if len(u) else ():
            with np.errstate(all="ignore"):
                values = np.asarray(function(**self.space.physical(u)), dtype=float)
            if values.size != len(u):
                raise ProblemError(
                    f"the limit state gave {values.size} values for {len(u)} points: it must work on whole arrays"
                )
            least = np.minimum(least, values.reshape(len(u)))
        return least

    def at(self, u: Floats) -> float:
        return float(self(u[None])[0])


class _CheckedMargin(Margin):
    """Of a user's limit states. It also counts the points that go on checking them."""

    spare_calls = SPOT_CHECKS

    def __call__(self, u: Floats) -> Floats:
        before = self._extra_calls()
        values = super().__call__(u)
        self.calls += max(now - then for now, then in zip(self._extra_calls(), before, strict=True))
        return values

    def _extra_calls(self) -> list[int]:
        return [function.extra_calls for function in self.limit_states if isinstance(function, AnyFunction)]
