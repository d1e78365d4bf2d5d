"""Live demonstrations. Each shows sliders in Jupyter, and a still picture anywhere else."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

import ipywidgets as widgets
import numpy as np

from .. import bounds, plots
from ..channels import BSC
from ..design.lloyd import Stop, TrainingSet, lloyd
from ..evaluation import decibels
from ..experiments.toy import ToyExample
from ..model import SensingModel
from ..quantizers.covq import COVQ

_EPS = (0, 0.001, 0.005, 0.01, 0.02, 0.05, 0.1, 0.15, 0.2, 0.3, 0.4, 0.5)


class Demo:
    """A picture that ``draw`` makes again whenever a slider moves.

    Each keyword is an argument of ``draw``: the values to offer, and the one to start at.
    """

    def __init__(
        self, draw: Callable[..., plots.Picture], **controls: tuple[Sequence[Any], Any]
    ) -> None:
        self._draw = draw
        self.sliders = {
            name: widgets.SelectionSlider(
                options=list(options), value=start, description=name, continuous_update=False
            )
            for name, (options, start) in controls.items()
        }
        self.image = widgets.Image(
            format="png", layout={"max_width": "100%", "align_self": "flex-start"}
        )
        for slider in self.sliders.values():
            slider.observe(self._update, "value")
        self._update()

    def _update(self, change: object = None) -> None:
        values = {name: slider.value for name, slider in self.sliders.items()}
        self.image.value = self._draw(**values)._repr_png_()

    def _repr_mimebundle_(self, **_: Any) -> dict[str, Any]:
        box = widgets.VBox([*self.sliders.values(), self.image])
        still = {"text/plain": "<live demonstration>", "image/png": bytes(self.image.value)}
        return box._repr_mimebundle_() | still


def _gaussian_points() -> np.ndarray:
    return np.random.default_rng(0).standard_normal((4000, 2))


def lloyd_steps() -> Demo:
    """Step through Lloyd's iteration, from a poor start."""
    points, steps = _gaussian_points(), []
    start, rng = 0.3 * points[:8] + 1, np.random.default_rng(0)
    data = TrainingSet(points, points)
    design = lloyd(data, start, BSC(0), Stop(0, 31), rng, lambda *step: steps.append(step))

    def draw(step: int) -> plots.Picture:
        codebook, labels = steps[step]
        return plots.cells(
            points, labels, codebook, f"step {step}: distortion {design.history[step]:.3f}"
        )

    return Demo(draw, step=(range(len(steps)), 2))


def noisy_codebook() -> Demo:
    """Codevectors draw together, and cells empty, as the channel worsens."""
    points = _gaussian_points()

    def draw(eps: float, rate: int) -> plots.Picture:
        q = COVQ(rate, BSC(eps)).fit(points)
        title = f"eps = {eps:g}: training distortion {q.distortion(points):.2f}"
        return plots.cells(points, q.encode(points)[:, 0], q.codebooks[0], title)

    return Demo(draw, eps=(_EPS, 0.1), rate=(range(2, 8), 6))


def toy_regions() -> Demo:
    """Fig. 5's regions against the measurement noise and the rate."""

    def draw(noise_var: float, rate: int) -> plots.Picture:
        return plots.toy_example(ToyExample(noise_var, rate, samples=5000), sources=False)

    return Demo(
        draw, noise_var=((0.0001, 0.001, 0.01, 0.04, 0.1, 0.3), 0.001), rate=(range(1, 6), 3)
    )


def bound_curves() -> Demo:
    """(14) and the known-support bound against N, K and eps, for clean measurements."""
    rates = range(0, 61, 2)

    def draw(n: int, k: int, eps: float) -> plots.Picture:
        model, channel = SensingModel.gaussian(n, k, k), BSC(eps)
        told = SensingModel(np.eye(k), k)  # without noise, every support is like this one
        series = {
            "(14)": [decibels(bounds.noiseless(model, r, channel) / k) for r in rates],
            "known support": [decibels(bounds.known_support(told, r, channel) / k) for r in rates],
            "sending nothing": [0.0] * len(rates),
        }
        picture = plots.lines(rates, series, "rate $R$ (bits per vector)", "NMSE (dB)")
        picture.axes[0].set(ylim=(-60, 30), title=f"N = {n}, K = {k}, eps = {eps:g}")
        return picture

    return Demo(draw, n=((8, 12, 32, 64, 256, 1024), 32), k=(range(1, 9), 3), eps=(_EPS, 0.02))
