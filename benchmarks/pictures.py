"""Redraws the pictures of the examples in docs/."""

import subprocess
import tempfile
from collections.abc import Sequence

import numpy as np
from matplotlib import pyplot

from runner import ROOT, column, run, save

PRM = ROOT / "prm"

FIELDS = {
    "plate": ("helmholtz_2d.prm", []),
    "l_shape": ("l_shape.prm", ["--edges"]),
    "disc": ("disc_scattering.prm", []),
    "muffler": ("muffler.prm", ["--array", "u_abs", "--steps", "2", "-1"]),
}
"""For each picture, its example and the options of scripts/render."""


def draw_fields(name: str, prm: str, options: list[str], settings: Sequence[str] = (), series: str = "solution") -> None:
    with tempfile.TemporaryDirectory() as folder:
        solve = [str(ROOT / "build/infgmres"), str(PRM / prm), "--set", f"Output directory={folder}"]
        subprocess.run(solve + [word for one in settings for word in ("--set", one)], check=True)
        picture = ROOT / "docs" / "images" / f"{name}.png"
        subprocess.run([str(ROOT / "scripts/render"), f"{folder}/{series}.pvd", str(picture), *options], check=True)


def draw_columns(name: str, prm: str, keys: list[str], labels: tuple[str, str]) -> None:
    table = run(PRM / prm, {}).tables["sweep"]
    figure, axes = pyplot.subplots(figsize=(6, 3))
    for key in keys:
        axes.plot(column(table, "mu_re"), column(table, key), label=key)
    axes.set(xlabel=labels[0], ylabel=labels[1])
    axes.legend()
    save(figure, name)


def draw_impulse_response() -> None:
    table = run(PRM / "impulse_response.prm", {}).tables["impulse_response"][:2400]
    figure, axes = pyplot.subplots(figsize=(6, 3))
    axes.plot(column(table, "time"), column(table, "probe1"))
    axes.set(xlabel="time (s)", ylabel="pressure (Pa)")
    save(figure, "impulse_response")


def draw_lining() -> None:
    table = run(PRM / "best_lining.prm", {}).tables["sweep"]
    frequency, sigma, absorption = (np.reshape(column(table, key), (41, -1)) for key in ("mu_re", "sigma", "absorption"))
    figure, axes = pyplot.subplots(figsize=(6, 3.4))
    figure.colorbar(axes.pcolormesh(frequency, sigma, absorption, vmin=0, vmax=1, shading="gouraud"), label="absorption")
    axes.axhline(sigma[absorption.mean(axis=1).argmax(), 0], color="black", linestyle="--", label="the highest mean")
    axes.set(xlabel="frequency (Hz)", ylabel="flow resistivity (Pa s/m²)", yscale="log")
    axes.legend()
    save(figure, "best_lining")


def draw_uncertain_muffler() -> None:
    table = run(PRM / "uncertain_muffler.prm", {"Sweep/Samples": 1000}).tables["statistics"]
    rows = [row for row in table if row["quantity"] == "transmission_loss"]
    figure, axes = pyplot.subplots(figsize=(6, 3))
    axes.fill_between(*(column(rows, key) for key in ("mu_re", "quantile_0.05", "quantile_0.95")), alpha=0.3)
    axes.plot(column(rows, "mu_re"), column(rows, "quantile_0.5"))
    axes.set(xlabel="frequency (Hz)", ylabel="transmission loss (dB)")
    save(figure, "uncertain_muffler")


def draw_structures() -> None:
    table = run(PRM / "bracket.prm", {}).tables["sweep"]
    figure, (left, right) = pyplot.subplots(1, 2, figsize=(9, 3))
    frequency = column(table, "mu_re")
    left.semilogy(frequency, np.hypot(column(table, "probe1_ax_re"), column(table, "probe1_ax_im")))
    right.semilogy(frequency, np.divide(column(table, "probe2_von_mises"), 1e6))
    left.set(xlabel="frequency (Hz)", ylabel="|probe1_ax| (m/s²)")
    right.set(xlabel="frequency (Hz)", ylabel="probe2_von_mises (MPa)")
    save(figure, "bracket_response")
    draw_fields("bracket_stress", "bracket.prm", ["--array", "von_mises", "--warp", "u_im"], ["Sweep/Values=77; 238.7"])
    shapes = ["--array", "u_abs", "--warp", "u_re", "--steps", "0", "1", "2"]
    for name, prm in (("bracket_modes", "bracket.prm"), ("shell_box", "shell_box.prm")):
        draw_fields(name, prm, shapes, ["Output/Resonances=complete", "Output/Mode shapes=3"], "modes")


def main() -> None:
    for name, (prm, options) in FIELDS.items():
        draw_fields(name, prm, options)
    powers = ["reflected_power", "transmitted_power"]
    draw_columns("waveguide_power", "waveguide.prm", powers, ("mu", "share of the incident power"))
    draw_columns("muffler_loss", "muffler.prm", ["transmission_loss"], ("frequency (Hz)", "dB"))
    draw_columns("chamber_loss", "chamber.prm", ["transmission_loss"], ("frequency (Hz)", "dB"))
    draw_impulse_response()
    draw_structures()
    draw_lining()
    draw_uncertain_muffler()


if __name__ == "__main__":
    main()
