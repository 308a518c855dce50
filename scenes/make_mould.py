#!/usr/bin/env python3
"""Writes mould.stl beside this file: a cavity in a block of 80 x 50 x 20 mm, with its top at z = 0.

The surface is a stack of closed rings, from the tip of the boss outward, each stitched to the next.
Rings follow the fillets, so few triangles keep the facets within some micrometres of the true shape.
"""

import math
import struct
from collections.abc import Iterator
from pathlib import Path

Point = tuple[float, float, float]
Ring = list[Point]
Triangle = tuple[Point, Point, Point]

BOSS_X, BOSS_CAP, BOSS_FILLET, BOSS_SLOPE = 10.0, 6.0, 5.0, math.radians(50)
RIM_X, RIM_Y, RIM_CORNER, DRAFT = 35.0, 20.0, 13.0, math.radians(15)


def floor(x: float, y: float) -> float:
    """Height of the free-form floor: deep round the boss, and sweeping up to a shelf."""
    return -9.3 - 3.2 * math.sin((x + 6) / 17) + y * y / 330 + 0.045 * y * math.sin(x / 22)


def fillet_radius(x: float) -> float:
    """Between floor and wall. At the shallow end it is too tight for a D6 ball."""
    return 2.6 + 1.1 * math.tanh((x + 16) / 9)


def boss_rings() -> Iterator[Ring]:
    reach = BOSS_CAP + BOSS_FILLET
    foot, height = reach * math.sin(BOSS_SLOPE), reach * (1 - math.cos(BOSS_SLOPE))
    cap = [BOSS_SLOPE * i / 13 for i in range(14)]
    skirt = [BOSS_SLOPE * i / 12 for i in range(11, 0, -1)]
    profile = [(BOSS_CAP * math.sin(a), height - BOSS_CAP * (1 - math.cos(a))) for a in cap]
    profile += [(foot - BOSS_FILLET * math.sin(a), BOSS_FILLET * (1 - math.cos(a))) for a in skirt]
    for radius, rise in profile:
        count = min(max(round(16 * radius), 1), 72)
        turns = [math.tau * (i + 0.5) / count - math.pi for i in range(count)]
        spots = [(BOSS_X + radius * math.cos(turn), radius * math.sin(turn)) for turn in turns]
        yield [(x, y, floor(x, y) + rise) for x, y in spots]


def rim() -> Iterator[tuple[float, float, float]]:
    """The cavity's outline in the top face, as x, y and the bearing of the outward normal."""
    a, b = RIM_X - RIM_CORNER, RIM_Y - RIM_CORNER
    centres = [(-a, -b), (a, -b), (a, b), (-a, b), (-a, -b)]
    for side, ((x, y), (next_x, next_y)) in enumerate(zip(centres, centres[1:])):
        start, straight = (side - 2) * math.pi / 2, 6 if side % 2 else 19
        stations = [(0.0, start + math.pi / 2 * i / 22) for i in range(22)]
        stations += [(i / straight, start + math.pi / 2) for i in range(straight)]
        for share, bearing in stations:
            yield (x + share * (next_x - x) + RIM_CORNER * math.cos(bearing),
                   y + share * (next_y - y) + RIM_CORNER * math.sin(bearing), bearing)


def section(x: float, y: float, bearing: float) -> list[Point]:
    """Points from the boss's foot over the floor, the fillet and the wall to this place on the rim."""
    out_x, out_y, radius = math.cos(bearing), math.sin(bearing), fillet_radius(x)
    inset = slope = centre_z = 0.0
    for _ in range(30):  # settle the fillet's circle against both floor and wall
        back = inset - radius * math.sin(slope)
        foot_x, foot_y = x - back * out_x, y - back * out_y
        foot_z = floor(foot_x, foot_y)
        slope = math.atan((floor(foot_x + 1e-5 * out_x, foot_y + 1e-5 * out_y) - foot_z) / 1e-5)
        centre_z = foot_z + radius * math.cos(slope)
        inset = radius / math.cos(DRAFT) - centre_z * math.tan(DRAFT)
    fillet = []
    for i in range(13):
        angle = slope + (math.pi / 2 - DRAFT - slope) * i / 12
        back = inset - radius * math.sin(angle)
        fillet.append((x - back * out_x, y - back * out_y, centre_z - radius * math.cos(angle)))
    run_x, run_y = fillet[0][0] - BOSS_X, fillet[0][1]
    first = (BOSS_CAP + BOSS_FILLET) * math.sin(BOSS_SLOPE) / math.hypot(run_x, run_y)
    shares = [first + (1 - first) * i / 19 for i in range(19)]
    spots = [(BOSS_X + share * run_x, share * run_y) for share in shares]
    return [(u, v, floor(u, v)) for u, v in spots] + fillet + [(x, y, 0.0)]


def stitch(inner: Ring, outer: Ring) -> Iterator[Triangle]:
    """Walks round both rings, always taking the shorter of the two diagonals ahead."""
    start = min(range(len(outer)), key=lambda j: math.dist(outer[j], inner[0]))
    a = inner + inner[:1] if len(inner) > 1 else inner
    b = outer[start:] + outer[:start + 1]
    i = j = 0
    while i + 1 < len(a) or j + 1 < len(b):
        if len(a) == len(b):
            inner_first = i < j or (i == j and math.dist(a[i + 1], b[j]) < math.dist(a[i], b[j + 1]))
        else:
            inner_first = j + 1 == len(b) or (
                i + 1 < len(a) and math.dist(a[i + 1], b[j]) < math.dist(a[i], b[j + 1]))
        if inner_first:
            yield a[i], b[j], a[i + 1]
            i += 1
        else:
            yield a[i], b[j], b[j + 1]
            j += 1


def block(edge: Ring) -> Iterator[Triangle]:
    """The top face round the cavity's edge, the sides and the base."""
    def corner(point: Point) -> Point:
        return math.copysign(40, point[0]), math.copysign(25, point[1]), 0.0

    for a, b in zip(edge, edge[1:] + edge[:1]):
        yield a, corner(a), b
        if corner(a) != corner(b):
            yield b, corner(a), corner(b)
    plan = [(-40.0, -25.0), (40.0, -25.0), (40.0, 25.0), (-40.0, 25.0)]
    base = [(x, y, -20.0) for x, y in plan]
    yield from stitch([(x, y, 0.0) for x, y in plan], base)
    yield from ((base[0], base[2], base[1]), (base[0], base[3], base[2]))


def record(triangle: Triangle) -> bytes:
    a, b, c = triangle
    u, v = [q - p for p, q in zip(a, b)], [q - p for p, q in zip(a, c)]
    cross = [u[k - 2] * v[k - 1] - u[k - 1] * v[k - 2] for k in range(3)]
    return struct.pack("<12fH", *(part / math.hypot(*cross) for part in cross), *a, *b, *c, 0)


def main() -> None:
    rings = [*boss_rings(), *(list(ring) for ring in zip(*(section(*place) for place in rim())))]
    triangles = [t for inner, outer in zip(rings, rings[1:]) for t in stitch(inner, outer)]
    triangles += block(rings[-1])
    header = struct.pack("<80sI", b"cuspmap example mould, mm", len(triangles))
    Path(__file__).with_name("mould.stl").write_bytes(header + b"".join(map(record, triangles)))


if __name__ == "__main__":
    main()
