"""Gmsh's descriptions of the domains in `known_solutions.py`."""

from math import cos, radians, sin

HEADER = 'SetFactory("OpenCASCADE");\n'


def within(name: str, kind: str, *boxes: tuple[float, ...]) -> str:
    """A physical group of what lies in any of these boxes, each given by its lower and its upper corner."""
    lists = []
    for box in boxes:
        bounds = [value - 1e-5 for value in box[:3]] + [value + 1e-5 for value in box[3:]]
        lists.append(f"{kind} In BoundingBox {{{', '.join(f'{value:.9g}' for value in bounds)}}}")
    return f'Physical {kind}("{name}") = {{{", ".join(lists)}}};\n'


def polygon(corners: list[tuple[float, float]], **sides: int) -> str:
    """Side k leads from corner k to the next, counted from 1."""
    n = len(corners)
    text = "".join(f"Point({k}) = {{{x}, {y}, 0}};\n" for k, (x, y) in enumerate(corners, 1))
    text += "".join(f"Line({k}) = {{{k}, {k % n + 1}}};\n" for k in range(1, n + 1))
    text += f'Curve Loop(1) = {{1:{n}}};\nPlane Surface(1) = {{1}};\nPhysical Surface("inside") = {{1}};\n'
    return HEADER + text + "".join(f'Physical Curve("{name}") = {{{k}}};\n' for name, k in sides.items())


def sector(degrees: float, height: float = 0) -> str:
    """Of the unit disc, with the x axis in its middle. With a height, it is extruded along z."""
    x, y = cos(radians(degrees / 2)), sin(radians(degrees / 2))
    text = HEADER + f"""Point(1) = {{0, 0, 0}};
Point(2) = {{{x}, {-y}, 0}};
Point(3) = {{1, 0, 0}};
Point(4) = {{{x}, {y}, 0}};
Line(1) = {{1, 2}};
Circle(2) = {{2, 1, 3}};
Circle(3) = {{3, 1, 4}};
Line(4) = {{4, 1}};
Curve Loop(1) = {{1:4}};
Plane Surface(1) = {{1}};
"""
    if height == 0:
        return text + """Physical Curve("arc") = {2, 3};
Physical Curve("flanks") = {1, 4};
Physical Surface("inside") = {1};
"""
    return text + f"""made[] = Extrude {{0, 0, {height}}} {{ Surface{{1}}; }};
Physical Surface("arc") = {{made[3], made[4]}};
Physical Volume("inside") = {{made[1]}};
"""


def block(a: float, b: float, c: float) -> str:
    return HEADER + f"""Box(1) = {{0, 0, 0, {a}, {b}, {c}}};
Physical Surface("ends") = {{1, 2}};
Physical Surface("sides") = {{3, 4}};
Physical Surface("top") = {{6}};
Physical Volume("inside") = {{1}};
"""


def ball() -> str:
    return HEADER + 'Sphere(1) = {0, 0, 0, 1};\nPhysical Surface("wall") = {1};\nPhysical Volume("inside") = {1};\n'


def lined_duct(width: float, air: float, lining: float) -> str:
    """Along y, with the inlet at 0 and the lining at the far end."""
    return HEADER + f"""Rectangle(1) = {{0, 0, 0, {width}, {air}}};
Rectangle(2) = {{0, {air}, 0, {width}, {lining}}};
BooleanFragments {{ Surface{{1, 2}}; Delete; }}{{ }}
Physical Surface("air") = {{1}};
Physical Surface("lining") = {{2}};
""" + within("inlet", "Curve", (0, 0, 0, width, 0, 0))


def around_disc(inner: float, outer: float, is_half: bool) -> str:
    """A square around the unit disc, or its half with x > 0. The cells' faces follow the onset of a layer."""
    left = 0 if is_half else -outer
    columns = [0, inner, outer] if is_half else [-outer, -inner, inner, outer]
    rows = [-outer, -inner, inner, outer]
    tiles = [(x, y, right - x, top - y) for x, right in zip(columns, columns[1:]) for y, top in zip(rows, rows[1:])]
    text = "".join(f"Rectangle({k}) = {{{x}, {y}, 0, {a}, {b}}};\n" for k, (x, y, a, b) in enumerate(tiles, 1))
    text += f"""Disk(100) = {{0, 0, 0, 1}};
BooleanDifference {{ Surface{{1:{len(tiles)}}}; Delete; }}{{ Surface{{100}}; Delete; }}
BooleanFragments {{ Surface{{:}}; Delete; }}{{ }}
Physical Surface("air") = Surface{{:}};
"""
    sides = [(left, y, 0, outer, y, 0) for y in (-outer, outer)]
    sides += [(x, -outer, 0, x, outer, 0) for x in (left, outer) if x != 0]
    return HEADER + text + within("body", "Curve", (-1, -1, 0, 1, 1, 0)) + within("outer", "Curve", *sides)


def quarter_ring(inner: float, outer: float) -> str:
    return HEADER + f"""Point(1) = {{0, 0, 0}};
Point(2) = {{{inner}, 0, 0}};
Point(3) = {{{outer}, 0, 0}};
Point(4) = {{0, {outer}, 0}};
Point(5) = {{0, {inner}, 0}};
Line(1) = {{2, 3}};
Circle(2) = {{3, 1, 4}};
Line(3) = {{4, 5}};
Circle(4) = {{5, 1, 2}};
Curve Loop(1) = {{1:4}};
Plane Surface(1) = {{1}};
Physical Curve("bottom") = {{1}};
Physical Curve("left") = {{3}};
Physical Curve("bore") = {{4}};
Physical Surface("inside") = {{1}};
"""
