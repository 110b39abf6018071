"""The workflow from scratch and after an edit, and the checker, on two cores."""

import contextlib
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

from benchmarks.bench_cycles import RELEASE, unpack_release
from benchmarks.measure import Measured, Row
from finefocus.workflow.plan import plan

ROOT = Path(__file__).parent.parent
SNAKEMAKE = ["snakemake", "--snakefile", str(ROOT / "Snakefile"), "--cores", "2"]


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
            folder = Path(name)
            shutil.copytree(ROOT / "derivations", folder / "derivations")
            command = [SNAKEMAKE[0], target, *SNAKEMAKE[1:], "--config", "derivations=derivations"]
            yield (built := measure_command(f"snakemake {target}", command, folder))
            if target == "all":
                yield from _beside_release(built, folder)
                yield from _after_edits(command, folder)
                check = ["finefocus", "check", "results"]
                yield measure_command("finefocus check results", check, folder)


def _beside_release(built: Row, folder: Path):
    """Build the release, and take from our build the logged times of the proofs that it lacks.

    Those are the new jobs and, in its own jobs, the new claims and the steps of new kinds. All else
    is charged to the release's proofs: further steps and checks, Snakemake, and the whole report.
    """
    with tempfile.TemporaryDirectory() as name:
        release = Path(name)
        unpack_release(release)
        command = ["snakemake", "all", *SNAKEMAKE[3:]]
        yield (theirs := measure_command("snakemake all", command, release, release))
        jobs, certificates = plan(release / "derivations"), release.glob("results/*/*.cert.json")
        steps = [step for path in certificates for step in json.loads(path.read_bytes())["steps"]]
    kinds, claims = {step["kind"] for step in steps}, {step.get("id") for step in steps}
    in_new_jobs = in_new_steps = 0.0
    for key in plan(folder / "derivations"):
        logs = (folder / "build/logs" / f"{key}{ending}" for ending in (".log", ".check.log"))
        text = "".join(log.read_text() for log in logs if log.is_file())
        if key not in jobs:
            in_new_jobs += sum(map(float, re.findall(r"done in ([\d.]+) s of CPU", text)))
            continue
        for seconds, kind, name in re.findall(r"([\d.]+) s  (\w+) (.+)", text):
            if kind not in kinds or (kind == "claim" and name not in claims):
                in_new_steps += float(seconds)
    for work, added in (
        ("the jobs", in_new_jobs),
        ("the jobs, claims and kinds of step", in_new_jobs + in_new_steps),
    ):
        left = Measured(built.measured.seconds - added, built.measured.megabytes)
        note = f"{left.seconds / theirs.measured.seconds:.2f} of the release's CPU time"
        yield Row(f"… without {work} that the release lacks", "finefocus", left, note)


def _after_edits(command: list[str], folder: Path):
    """Reword the first claim of each paper in turn, and publish again."""
    for claims in sorted(folder.glob("derivations/*/claims.toml")):
        claims.write_text(claims.read_text().replace('about = "', 'about = "Reworded. ', 1))
        yield measure_command(f"After editing a claim of {claims.parent.name}", command, folder)
