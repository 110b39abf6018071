"""Finding and checking cycles, beside the first release, which is taken from git."""

import compileall
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

from benchmarks.measure import Measured, Row
from benchmarks.release import RELEASE, ROOT, unpack_release

#: The release is given up after so many seconds.
PATIENCE = 60
#: The first so many proofs are ones that the release has too. Those are repeated in turns.
MIX, TURNS = 3, 3

VAN_DER_POL = "par mu=1\nx'=y\ny'=mu*(1-x^2)*y-x\n"
ROESSLER = "x'=-y-z\ny'=x+y/5\nz'=1/5+z*(x-7/2)\n"
LORENZ = "x'=10*(y-x)\ny'=x*(28-z)-y\nz'=x*y-8*z/3\n"
PREDATOR_PREY = "x'=2*x*(1-x/1.9)-x*y/(x^2+1)\ny'=y*(x/(x^2+1)-0.32)\n"
HODGKIN_HUXLEY = """ramp(u)=u/(exp(u)-1)
v'=10+120*m^3*h*(115-v)-36*n^4*(12+v)+0.3*(10.599-v)
m'=ramp((25-v)/10)*(1-m)-4*exp(-v/18)*m
h'=0.07*exp(-v/20)*(1-h)-h/(exp((30-v)/10)+1)
n'=0.1*ramp((10-v)/10)*(1-n)-0.125*exp(-v/80)*n
init v=0.1,m=0.05,h=0.6,n=0.32
"""
OREGONATOR = """x'=77.27*(y+x*(1-8.375e-6*x-y))
y'=(z-(1+x)*y)/77.27
z'=0.161*(x-z)
init x=1,y=2,z=3
"""
CHECKED = {
    "van der Pol": (VAN_DER_POL, "x=2,y=0"),
    "Rössler": (ROESSLER, "x=6.29,y=-1.106,z=1.106"),
}
SEARCHED = {
    "a Lorenz orbit": (LORENZ, "--near", "x=-13.7636,y=-19.5788,z=27"),
    "two predator-prey cycles": (PREDATOR_PREY, "--where", "x > 0, y > 0"),
    "van der Pol, mu = 20": (VAN_DER_POL, "--set", "mu=20"),
    "van der Pol, mu = 100": (VAN_DER_POL, "--set", "mu=100"),
    "van der Pol, mu = 1000": (VAN_DER_POL, "--set", "mu=1000"),
    "Hodgkin-Huxley": (HODGKIN_HUXLEY,),
    "the Oregonator": (OREGONATOR,),
}
#: Prints the best CPU time for checking the certificate of one cycle.
CHECK = """
import json, sys, time
from finefocus import cycles
from finefocus.check import verify_document
document, times = json.dumps(cycles(*sys.argv[1:], digits=13).proof.document()), []
for _ in range(5):
    start = time.process_time()
    verify_document(json.loads(document))
    times.append(time.process_time() - start)
print(min(times))
"""


def python(source: Path, *arguments: object) -> Measured:
    """Run Python with the package of a source folder. The answer is what it prints."""
    environment = os.environ | {"PYTHONPATH": str(source), "OPENBLAS_NUM_THREADS": "1"}
    with tempfile.TemporaryFile("w+") as output:
        command = [sys.executable, *map(str, arguments)]
        child = subprocess.Popen(command, env=environment, stdout=output, stderr=subprocess.DEVNULL)
        _, child.returncode, usage = os.wait4(child.pid, 0)
        output.seek(0)
        return Measured(usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, output.read())


def run() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        unpack_release(folder)
        compileall.compile_dir(ROOT / "src", quiet=2)
        programs, model = {"finefocus": ROOT / "src", RELEASE: folder / "src"}, folder / "model.ode"
        for title, (text, near) in CHECKED.items():
            model.write_text(text + "done\n")
            checks = _in_turns(programs, lambda source: _check(source, model, near))  # noqa: B023
            for program, checked in checks.items():
                note = _gain(checks[RELEASE].seconds, checked.seconds) * (program != RELEASE)
                yield Row(f"Check {title} to 13 digits", program, checked, note)
        mix: dict[str, list[Measured]] = {program: [] for program in programs}
        for number, (title, (text, *options)) in enumerate(SEARCHED.items()):
            model.write_text(text + "done\n")
            command = ["-m", "finefocus", "cycles", model, *options, "--digits", 10, "--json"]
            turns = TURNS if number < MIX else 1
            for program, measured in _in_turns(programs, partial(_prove, command), turns).items():
                found = json.loads(measured.answer or "{}").get("cycles", [])
                periods = ", ".join(cycle["period"]["decimal"] for cycle in found)
                mix[program] += [measured] * (number < MIX)
                yield Row(
                    f"Prove {title} to 10 digits", program, measured, periods or "none proved"
                )
        totals = {program: sum(one.seconds for one in runs) for program, runs in mix.items()}
        for program, total in totals.items():
            whole = Measured(total, max(one.megabytes for one in mix[program]))
            note = _gain(totals[RELEASE], total) * (program != RELEASE)
            yield Row(f"The first {MIX} proofs together", program, whole, note)


def _in_turns(
    programs: dict[str, Path], work: Callable[[Path], Measured], turns: int = TURNS
) -> dict[str, Measured]:
    """Let the programs take turns, so that both meet the same load. The best time counts."""
    runs = [{name: work(source) for name, source in programs.items()} for _ in range(turns)]
    return {
        name: min((run[name] for run in runs), key=lambda one: one.seconds) for name in programs
    }


def _check(source: Path, model: Path, near: str) -> Measured:
    whole = python(source, "-c", CHECK, model, near)
    return Measured(float(whole.answer), whole.megabytes)


def _prove(command: list[object], source: Path) -> Measured:
    return python(source, *command, *([] if source == ROOT / "src" else ["--timeout", PATIENCE]))


def _gain(released: float, ours: float) -> str:
    return f"{released / ours:.1f} times as fast"
