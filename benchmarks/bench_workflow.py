"""The workflow from scratch and after an edit, and the checker, on two cores."""

import contextlib
import os
import shutil
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import psutil

from benchmarks.measure import Measured, Row
from benchmarks.release import RELEASE, ROOT, mend, unpack_release

OPTIONS = ["--cores", "2", "--config", "derivations=derivations"]
TODAY = ["--snakefile", str(ROOT / "Snakefile"), *OPTIONS]


def measure_command(work: str, arguments: list[str], folder: Path, package: Path = ROOT) -> Row:
    """Run `python -m ARGUMENTS`. The peak is that of all its processes together, sampled.

    A page that several of them share counts once.
    """
    start, before, peak = time.perf_counter(), os.times(), 0
    quiet = {"stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    environment = os.environ | {"PYTHONPATH": str(package / "src")}
    command = psutil.Popen([sys.executable, "-m", *arguments], cwd=folder, env=environment, **quiet)
    while command.poll() is None:
        with contextlib.suppress(psutil.Error):
            family = [command, *command.children(recursive=True)]
            peak = max(peak, sum(process.memory_full_info().pss for process in family))
        time.sleep(0.5)
    assert command.returncode == 0, f"{work} failed"
    elapsed, after = time.perf_counter() - start, os.times()
    cpu = sum(after[2:4]) - sum(before[2:4])
    program = "finefocus" if package == ROOT else RELEASE
    return Row(work, program, Measured(cpu, peak / 2**20), f"{elapsed:.0f} s elapsed")


def run():
    for target in ("headlines", "all"):
        with tempfile.TemporaryDirectory() as name:
            folder, command = Path(name), ["snakemake", target, *TODAY]
            shutil.copytree(ROOT / "derivations", folder / "derivations")
            yield measure_command(f"snakemake {target}", command, folder)
            if target == "all":
                yield from _after_edits(command, folder)
                check = ["finefocus", "check", "results"]
                yield measure_command("finefocus check results", check, folder)
    yield from beside_release()


def beside_release():
    """Build the first release's own derivations, claims and figures with both versions."""
    work = "snakemake all, on the first release's derivations"
    with tempfile.TemporaryDirectory() as old, tempfile.TemporaryDirectory() as new:
        release, folder = Path(old), Path(new)
        unpack_release(release)
        mend(shutil.copytree(release / "derivations", folder / "derivations"))
        ours = measure_command(work, ["snakemake", "all", *TODAY], folder)
        yield (theirs := measure_command(work, ["snakemake", "all", *OPTIONS], release, release))
        share = ours.measured.seconds / theirs.measured.seconds
        yield replace(ours, note=f"{ours.note}; {share:.2f} of the release's CPU time")


def _after_edits(command: list[str], folder: Path):
    """Reword the first claim of each paper in turn, and publish again."""
    for claims in sorted(folder.glob("derivations/*/claims.toml")):
        claims.write_text(claims.read_text().replace('about = "', 'about = "Reworded. ', 1))
        yield measure_command(f"After editing a claim of {claims.parent.name}", command, folder)
