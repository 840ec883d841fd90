"""Redraws the pictures of the examples in docs/."""

import subprocess
import tempfile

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


def draw_fields(name: str, prm: str, options: list[str]) -> None:
    with tempfile.TemporaryDirectory() as folder:
        solve = [str(ROOT / "build/infgmres"), str(PRM / prm), "--set", f"Output directory={folder}"]
        subprocess.run(solve, check=True)
        picture = ROOT / "docs" / "images" / f"{name}.png"
        subprocess.run([str(ROOT / "scripts/render"), f"{folder}/solution.pvd", str(picture), *options], check=True)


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


def main() -> None:
    for name, (prm, options) in FIELDS.items():
        draw_fields(name, prm, options)
    powers = ["reflected_power", "transmitted_power"]
    draw_columns("waveguide_power", "waveguide.prm", powers, ("mu", "share of the incident power"))
    draw_columns("muffler_loss", "muffler.prm", ["transmission_loss"], ("frequency (Hz)", "dB"))
    draw_columns("chamber_loss", "chamber.prm", ["transmission_loss"], ("frequency (Hz)", "dB"))
    draw_impulse_response()


if __name__ == "__main__":
    main()
