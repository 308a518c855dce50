"""Times whole jobs beside FreeCAD's simulator, then single stages.

usage: ./dev bench [jobs | die | stages | PROGRAM...]
A PROGRAM of your own must name its tools in its comments.
"""
import json
import os
import re
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Optional

import jobs

BENCH = Path(__file__).resolve().parent
BUILD = BENCH.parent / "build"
STAGES = ("read", "path", "sweep", "measure", "write")
BARE = "--no-images"


@dataclass
class Timing:
    stages: dict[str, float]
    total: float
    peak_mb: float
    cells: int


def run_once(arguments: list[str], isa: str) -> Timing:
    began = time.perf_counter()
    with open("report.out", "w+") as report, open("report.err", "w+") as errors:
        process = subprocess.Popen([BUILD / "cuspmap", "run", *arguments, "-o", "out", "--json"], stdout=report,
                                   stderr=errors, env={**os.environ, "CUSPMAP_ISA": isa})
        _, status, usage = os.wait4(process.pid, 0)
    total = time.perf_counter() - began
    if os.waitstatus_to_exitcode(status) not in (0, 1):
        sys.exit(Path("report.err").read_text())
    result = json.loads(Path("report.out").read_text())
    return Timing(result["timing_s"], total, usage.ru_maxrss / 1024, result["grid"]["size"][0] * result["grid"]["size"][1])


def peer_seconds() -> Optional[float]:
    if not shutil.which("freecadcmd"):
        return None
    jobs.standard()
    said = subprocess.run(["freecadcmd", BENCH / "freecad_cut.py"], capture_output=True, text=True,
                          env={**os.environ, "HOME": os.getcwd()}).stdout
    found = re.search(r"seconds: (\S+)", said)
    return float(found[1]) if found else None


def floor_seconds(cells: int) -> float:
    return float(subprocess.check_output([BUILD / "bench-floor", str(cells)], text=True).split("\t")[1])


def print_row(name: str, arguments: list[str], peer: Optional[float] = None, isa: str = "", repeats: int = 5) -> None:
    timing = sorted((run_once(arguments, isa) for _ in range(repeats)), key=lambda t: t.total)[repeats // 2]
    seconds = [timing.stages[stage] for stage in STAGES] + [timing.total, floor_seconds(timing.cells)]
    ratios = f"{peer / timing.stages['sweep']:.0f}, {peer / timing.total:.1f}" if peer else ""
    print(f"| {name} |", *(f"{s:.3f} |" for s in seconds), f"{timing.peak_mb:.0f} | {ratios} |", flush=True)


def two_core_ceiling(arguments: list[str]) -> float:
    """How much more two separate one-thread runs get done than one: the most that a second thread could give."""
    def seconds(runs: int) -> float:
        began = time.perf_counter()
        for process in [subprocess.Popen([BUILD / "cuspmap", "run", *arguments, "--threads=1", "-q", "-o", f"out{k}"],
                                         stderr=subprocess.DEVNULL) for k in range(runs)]:
            process.wait()
        return time.perf_counter() - began

    return 2 * statistics.median(seconds(1) for _ in range(5)) / statistics.median(seconds(2) for _ in range(5))


def print_jobs() -> None:
    peer = peer_seconds()
    if peer:
        print(f"| FreeCAD's cutting loop, standard job | | | {peer:.3f} | | | | | | |")
    print_row("Standard job", [*jobs.standard(), BARE], peer)
    print_row("with one thread", [*jobs.standard(), BARE, "--threads=1"], peer)
    print_row("with AVX2", [*jobs.standard(), BARE], peer, isa="avx2")
    print_row("with a bull-nose", [*jobs.standard("bull:6:1"), BARE])
    print_row("with a flat cutter", [*jobs.standard("flat:6"), BARE])
    print_row("with loads", [*jobs.standard(), BARE, "--set=material=steel-p20"], repeats=3)
    print_row("at 0.1 mm", [*jobs.standard(cell=0.1), BARE])
    print_row("at 0.1 mm, voxel", [*jobs.standard(cell=0.1), BARE, "--set=engine=voxel"], repeats=3)
    subprocess.check_call([BUILD / "bench-drop", "wave.stl"])
    print_row("Wave mesh, with pictures", ["--part=wave.stl", "--tool=ball:6", "--stepover=0.5", "--cell=0.05"], peer, repeats=3)
    print_row("Pocket with arcs", [*jobs.pocket(), BARE], repeats=3)
    print_row("Five-axis rotor", [*jobs.five_axis(), BARE], repeats=1)
    print(f"\nTwo separate runs side by side do {two_core_ceiling([*jobs.standard(), BARE]):.2f} times the work of one.")


def print_stages() -> None:
    print("\n| Stage | Figure |\n|---|---|")
    for name in ("drop", "program", "strategies", "texture", "report", "viewer"):
        program = BUILD / f"bench-{name}"
        command = ["xvfb-run", "-a", "-s", "-screen 0 1600x1000x24", str(program)] if name == "viewer" else [str(program)]
        for line in subprocess.check_output(command, text=True).splitlines() if program.exists() else []:
            label, value, unit = line.split("\t")
            print(f"| {label} | {value} {unit} |", flush=True)


def main(wanted: list[str]) -> None:
    programs = [Path(name).resolve() for name in wanted if name not in ("jobs", "die", "stages")]
    with tempfile.TemporaryDirectory() as folder:
        os.chdir(folder)
        if wanted != ["stages"]:
            print("| Job, in seconds |", *(f"{stage.title()} |" for stage in STAGES),
                  "Total | Floor | Peak MB | Times FreeCAD: sweep, total |\n" + "|---" * 10 + "|")
        if "jobs" in wanted:
            print_jobs()
        if "die" in wanted:
            print_row("Die", [*jobs.die(), BARE], repeats=1)
        for program in programs:
            print_row(program.name, [str(program), BARE], repeats=3)
        if "stages" in wanted:
            print_stages()


if __name__ == "__main__":
    main(sys.argv[1:] or ["jobs", "stages"])
