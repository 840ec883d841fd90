"""Draws fields of a series side by side, with ParaView."""

import argparse
from typing import Any

from paraview import simple

WIDTH, MARGIN, LEGEND = 460, 15, 70
"""In pixels."""


def section(source: Any) -> Any:
    """A 3D domain is cut through its middle, across the shortest axis, and turned into the x-y plane."""
    bounds = source.GetDataInformation().GetBounds()
    sizes = [high - low for low, high in zip(bounds[::2], bounds[1::2])]
    if sizes[2] == 0:
        return source
    normal = min((2, 1, 0), key=lambda axis: round(sizes[axis] / max(sizes), 2))
    cut = simple.Slice(Input=source, Triangulatetheslice=0)
    cut.SliceType.Origin = [low + 0.501 * size for low, size in zip(bounds[::2], sizes)]
    cut.SliceType.Normal = [float(axis == normal) for axis in range(3)]
    wide, narrow = sorted((axis for axis in range(3) if axis != normal), key=lambda axis: -sizes[axis])
    flat = simple.Calculator(
        Input=cut, CoordinateResults=1, Function=f"coords{'XYZ'[wide]}*iHat + coords{'XYZ'[narrow]}*jHat"
    )
    flat.UpdatePipeline()
    return flat


def warped(source: Any, array: str) -> Any:
    """The whole body, moved by up to a twelfth of its size, and turned so that three sides show."""
    bounds = source.GetDataInformation().GetBounds()
    size = max(high - low for low, high in zip(bounds[::2], bounds[1::2]))
    shape = simple.WarpByVector(
        Input=source, Vectors=["POINTS", array], ScaleFactor=size / 12 / source.PointData[array].GetRange(-1)[1]
    )
    for angles in ([0, 0, -35], [-62, 0, 0]):
        shape = simple.Transform(Input=shape)
        shape.Transform.Rotate = angles
    shape.UpdatePipeline()
    return shape


def draw(file: str, array: str, step: int, edges: bool, warp: str | None) -> tuple[Any, int]:
    """A view of one time step, colored by `array`, and the height that it needs."""
    series = simple.PVDReader(FileName=file)
    time = (list(series.TimestepValues) or [0.0])[step]
    frozen = simple.ForceTime(Input=series, ForcedTime=time)
    frozen.UpdatePipeline(time)
    frozen = warped(frozen, warp) if warp else section(frozen)
    field = frozen.PointData[array]
    low, high = field.GetRange(0 if field.GetNumberOfComponents() == 1 else -1)
    print(f"time {time:g}: {array} from {low:.6g} to {high:.6g}")

    view = simple.CreateRenderView(
        UseColorPaletteForBackground=0,
        Background=[1, 1, 1],
        OrientationAxesVisibility=0,
        CameraParallelProjection=1,
    )
    shown = simple.Show(frozen, view, Ambient=0.5 if warp else 1, Diffuse=0.7 if warp else 0, EdgeColor=[0.2, 0.2, 0.2])
    shown.Representation = "Surface With Edges" if edges else "Surface"
    simple.ColorBy(shown, ("POINTS", array), separate=True)
    colors = simple.GetColorTransferFunction(array, shown, separate=True)
    colors.ApplyPreset("Viridis (matplotlib)", True)
    colors.RescaleTransferFunction(low, high)
    shown.SetScalarBarVisibility(view, True)
    bar = simple.GetScalarBar(colors, view)
    bar.Title, bar.ComponentTitle = f"{array} at {time:.4g}", ""
    bar.TitleColor = bar.LabelColor = [0, 0, 0]
    bar.Orientation, bar.WindowLocation, bar.ScalarBarLength = "Horizontal", "Lower Center", 0.6
    bar.AddRangeLabels = 0
    simple.Render(view)

    x0, x1, y0, y1, _, _ = frozen.GetDataInformation().GetBounds()
    pixel = max(x1 - x0, y1 - y0) / (WIDTH - 2 * MARGIN)
    height = round((y1 - y0) / pixel) + 2 * MARGIN + LEGEND
    view.CameraFocalPoint = [(x0 + x1) / 2, (y0 + y1 - LEGEND * pixel) / 2, 0]
    view.CameraPosition = [*view.CameraFocalPoint[:2], 5000 * pixel]
    view.CameraParallelScale = height * pixel / 2
    return view, height


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("series")
    parser.add_argument("picture")
    parser.add_argument("--array", default="u_re")
    parser.add_argument("--steps", type=int, nargs="+", default=[0, -1])
    parser.add_argument("--edges", action="store_true", help="show the cells")
    parser.add_argument("--warp", metavar="VECTOR", help="show the whole body, moved by this array")
    arguments = parser.parse_args()

    layout = simple.CreateLayout()
    cell = 0
    for count, step in enumerate(arguments.steps):
        left = len(arguments.steps) - count
        place = layout.SplitHorizontal(cell, 1 / left) if left > 1 else cell
        view, height = draw(arguments.series, arguments.array, step, arguments.edges, arguments.warp)
        layout.AssignView(place, view)
        cell = place + 1
    layout.SetSize(WIDTH * len(arguments.steps), height)
    simple.SaveScreenshot(arguments.picture, layout)


if __name__ == "__main__":
    main()
