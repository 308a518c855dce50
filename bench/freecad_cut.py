"""The peer: FreeCAD's CAM simulator cuts standard.nc with a 6 mm ball on a 0.05 mm grid. Run by freecadcmd."""
import math
import time
from typing import Any

import FreeCAD
import Part
import Path
import PathSimulator

CELL = 0.05


def ball_end_mill(radius: float, length: float) -> Any:
    def point(out: float, up: float) -> Any:
        return FreeCAD.Vector(out, 0, up)

    halfway = point(radius * math.sin(math.pi / 4), radius * (1 - math.cos(math.pi / 4)))
    end = Part.Arc(point(0, 0), halfway, point(radius, radius)).toShape()
    rest = Part.makePolygon([point(radius, radius), point(radius, length), point(0, length), point(0, 0)])
    return Part.Face(Part.Wire([end] + rest.Edges)).revolve(point(0, 0), point(0, 1), 360)


def cutting_seconds() -> float:
    """Times the cutting loop alone, without start-up or reading."""
    stock = PathSimulator.PathSim()
    stock.BeginSimulation(Part.makeBox(100, 100, 20, FreeCAD.Vector(0, 0, -20)), CELL)
    stock.SetToolShape(ball_end_mill(3, 30), CELL)
    with open("standard.nc") as program:
        commands = [Path.Command(line.strip()) for line in program if line.startswith("G1 ")]
    place = FreeCAD.Placement(FreeCAD.Vector(0, 0, 5), FreeCAD.Rotation())
    began = time.perf_counter()
    for command in commands:
        place = stock.ApplyCommand(place, command)
    return time.perf_counter() - began


print("seconds:", cutting_seconds(), flush=True)
