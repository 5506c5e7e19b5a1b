"""The reliability index of a limit state (eq. 1-3), by FORM and by Monte Carlo."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from scipy.optimize import minimize
from scipy.special import log_ndtr, logsumexp, ndtri_exp

from models.arrays import FloatArray

Margin = Callable[[Mapping[str, FloatArray]], FloatArray]
Distribution = Literal["normal", "lognormal", "gumbel"]

_GRADIENT_STEP = 1e-5
_LEAST_SHARE_OF_MEAN = 0.01
# SLSQP can stall beside the answer, above all where a variable meets its floor. It then starts
# again from there with the next tolerance, which from the origin could stop far too early.
_TOLERANCES = (1e-6, 1e-5, 1e-4)
# Distances, in standard deviations.
_FAR_START = 6.0
_SAME_MODE_WITHIN = 0.5
_NEGLIGIBLE_BEYOND = 2.0


class NoDesignPointError(ValueError):
    """The search for the most likely failure did not converge."""


@dataclass(frozen=True)
class RandomVariable:
    """A positive quantity; `variation` is its coefficient of variation."""

    mean: float
    variation: float
    distribution: Distribution = "normal"

    def at(self, standard_normal: FloatArray) -> FloatArray:
        """The value with the same cumulative probability as a standard normal one."""
        if self.distribution == "lognormal":
            sigma = np.sqrt(np.log1p(self.variation**2))
            return self.mean * np.exp(sigma * standard_normal - sigma**2 / 2)
        if self.distribution == "gumbel":
            reduced = -np.log(-log_ndtr(np.minimum(standard_normal, 35))) - np.euler_gamma
            standard_normal = reduced * np.sqrt(6) / np.pi
        return self.mean * np.maximum(1 + self.variation * standard_normal, _LEAST_SHARE_OF_MEAN)


@dataclass(frozen=True)
class DesignPoint:
    """The signed distance to the most likely failure, in standard normal space.

    `modes` has a row for that point, then one for each other way to fail that is nearly as likely.
    """

    index: float
    modes: FloatArray


def median_margin(margin: Margin, variables: Mapping[str, RandomVariable]) -> float:
    """The margin with every variable at its median. The index has the same sign."""
    return float(_margin_at(np.zeros((1, len(variables))), margin, variables)[0])


def form(margin: Margin, variables: Mapping[str, RandomVariable]) -> DesignPoint:
    """The first-order (Hasofer-Lind) index, for independent variables."""
    origin = np.zeros(len(variables))
    steps = np.kron([[_GRADIENT_STEP], [-_GRADIENT_STEP]], np.eye(len(variables)))

    def value(point: FloatArray) -> float:
        return float(_margin_at(point[None], margin, variables)[0])

    def gradient(point: FloatArray) -> FloatArray:
        above, below = _margin_at(point + steps, margin, variables).reshape(2, -1)
        return (above - below) / (2 * _GRADIENT_STEP)

    at_medians, slope = median_margin(margin, variables), gradient(origin)
    scale = max(float(np.linalg.norm(slope)), 1e-12)
    on_the_limit = {
        "type": "eq",
        "fun": lambda point: value(point) / scale,
        "jac": lambda point: gradient(point) / scale,
    }
    # A search finds only the mode it starts near: from the origin it can find the steel's yield
    # and miss the concrete's crushing. So each variable in turn also starts far towards the limit.
    towards_limit = -np.sign(at_medians * slope)
    starts = [origin, *_FAR_START * np.diag(towards_limit)[towards_limit != 0]]
    found = [point for start in starts if (point := _search(start, on_the_limit)) is not None]
    if not found:
        raise NoDesignPointError("the search for its reliability index did not converge")
    modes = _distinct_modes(found)
    return DesignPoint(float(np.copysign(np.linalg.norm(modes[0]), at_medians)), modes)


def _search(start: FloatArray, constraint: dict[str, Any]) -> FloatArray | None:
    for tolerance in _TOLERANCES:
        found = minimize(
            lambda point: (point @ point / 2, point),
            start,
            jac=True,
            method="SLSQP",
            constraints=constraint,
            options={"maxiter": 50, "ftol": tolerance},
        )
        if found.success:
            return found.x
        start = found.x
    return None


def _distinct_modes(points: list[FloatArray]) -> FloatArray:
    nearest, *others = sorted(points, key=lambda point: float(point @ point))
    modes = [nearest]
    for point in others:
        matters = np.linalg.norm(point) < np.linalg.norm(nearest) + _NEGLIGIBLE_BEYOND
        if matters and np.linalg.norm(point - np.array(modes), axis=1).min() > _SAME_MODE_WITHIN:
            modes.append(point)
    return np.array(modes)


def monte_carlo_index(
    margin: Margin,
    variables: Mapping[str, RandomVariable],
    design: DesignPoint,
    runs: int,
    rng: np.random.Generator,
) -> float:
    """The index of the simulated failure probability; NaN if no run fails.

    Plain sampling would never see a failure at an index of 5, so the runs are drawn around each
    mode in turn and weighted back. Below an index of zero, survival is the rare event counted.
    """
    modes = design.modes
    points = modes[np.arange(runs) % len(modes)] + rng.standard_normal((runs, len(variables)))
    side = np.copysign(1.0, design.index)
    is_rare = side * _margin_at(points, margin, variables) < 0
    if not is_rare.any():
        return float("nan")
    log_ratios = points[is_rare] @ modes.T - (modes**2).sum(axis=1) / 2
    log_weights = np.log(len(modes)) - logsumexp(log_ratios, axis=1)
    return float(-side * ndtri_exp(logsumexp(log_weights) - np.log(runs)))


def _margin_at(
    points: FloatArray, margin: Margin, variables: Mapping[str, RandomVariable]
) -> FloatArray:
    columns = zip(variables.items(), points.T, strict=True)
    return margin({name: variable.at(column) for (name, variable), column in columns})
