"""The benchmark's jobs. Each writes its input to the current folder and returns the arguments of `cuspmap run`."""
import math
from pathlib import Path
from typing import Iterable


def wave(x: float, y: float) -> float:
    return -5 + 3 * math.sin(x / 8) * math.cos(y / 10)


def write_program(name: str, lines: Iterable[str]) -> str:
    if not Path(name).exists():
        with open(name, "w") as program:
            program.write("G21 G90 G17\nS10000 M3\nG0 X0 Y0 Z5\nF1000\n")
            program.writelines(line + "\n" for line in lines)
    return name


def raster(passes: int, stepover: float, points: int, step: float) -> Iterable[str]:
    for row in range(passes):
        for column in range(points) if row % 2 == 0 else reversed(range(points)):
            x, y = column * step, row * stepover
            yield f"G1 X{x:g} Y{y:g} Z{wave(x, y):.6f}"


def standard(tool: str = "ball:6", cell: float = 0.05) -> list[str]:
    """80,600 moves over a 100 mm wave."""
    program = write_program("standard.nc", raster(201, 0.5, 401, 0.25))
    return [program, "--stock=0,0,-20,100,100,0", f"--cell={cell}", f"--tool={tool}"]


def die() -> list[str]:
    """5 million moves over 625 million cells."""
    program = write_program("die.nc", raster(2501, 0.2, 2001, 0.25))
    return [program, "--stock=0,0,-20,500,500,0", "--cell=0.02", "--tool=ball:6", "--memory=2G"]


def pocket_moves() -> Iterable[str]:
    for level in range(1, 11):
        yield f"G0 Z1\nX46 Y46\nG1 Z{1 - level}\nG3 Z{-level} I4 J4"
        for ring in range(21):
            r = 2 * ring + 2
            yield (f"G1 X46 Y{46 - r}\nX54\nG3 X{54 + r} Y46 R{r}\nG1 Y54\nG3 X54 Y{54 + r} R{r}\nG1 X46\n"
                   f"G3 X{46 - r} Y54 R{r}\nG1 Y46\nG3 X46 Y{46 - r} R{r}")


def pocket() -> list[str]:
    """Ten levels of rings, with helical entries and 840 arcs."""
    return [write_program("pocket.nc", pocket_moves()), "--stock=0,0,-20,100,100,0", "--cell=0.05", "--tool=bull:6:1"]


def blade_moves() -> Iterable[str]:
    yield "MULTAX/ON\nFEDRAT/MMPM,800"
    for level in range(40):
        for step in range(201):
            turn, reach = 2 * math.pi * step / 200, 30 + 8 * math.cos(7 * 2 * math.pi * step / 200)
            lean = 0.3 + level / 100
            yield (f"GOTO/{reach * math.cos(turn):.4f},{reach * math.sin(turn):.4f},{-level / 2},"
                   f"{math.sin(lean) * math.cos(turn):.7f},{math.sin(lean) * math.sin(turn):.7f},{math.cos(lean):.7f}")


def five_axis() -> list[str]:
    """8,000 moves round a seven-lobed rotor, with an axis that turns all the way."""
    Path("rotor.apt").write_text("UNITS/MM\n" + "\n".join(blade_moves()) + "\nFINI\n")
    return ["rotor.apt", "--stock=-40,-40,-25,40,40,0", "--cell=0.2", "--tool=ball:6"]
