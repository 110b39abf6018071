"""Run one job: a derivation step, a comparison with a claims file, or a figure."""

from __future__ import annotations

import inspect
import re
import runpy
import sys
from pathlib import Path
from typing import Any

from finefocus.certificate.proof import Proof
from finefocus.errors import InputError, blamed
from finefocus.workflow.mistakes import explained
from finefocus.workflow.plan import Job
from finefocus.workflow.receipts import inputs_of, write_receipt
from finefocus.workflow.stopwatch import Stopwatch


def run(job: Job, build: Path, watch: Stopwatch | None = None) -> None:
    """Write the job's output under `build`. The file appears whole or not at all."""
    proof, inputs = Proof(job.name, folder=job.folder), inputs_of(job, build)
    with blamed(str(job.source)):
        for path in job.needs(build):
            proof.use(path)
    if watch is not None:
        watch.restart()
        proof.on_record = watch.lap
    output = job.output(build)
    output.parent.mkdir(parents=True, exist_ok=True)
    draft = output.with_name(f".{output.name}.draft")
    if job.stage == "claims":
        from finefocus.certificate.claims import compare
        from finefocus.workflow.decisions import Decisions

        decisions = Decisions(proof, output.with_name(f".{job.name}.decided"))
        compare(proof, job.source, decisions.decided)
        decisions.save()
    elif job.stage == "figures":
        from finefocus.report.figures import png

        draft.write_bytes(png(_call(job, "draw", proof)))
    else:
        _call(job, "derive", proof)
    if job.stage != "figures":
        if not proof.steps:
            raise InputError(f"{job.source} states nothing")
        proof.write(draft)
    write_receipt(job, build, inputs, draft)
    draft.replace(output)


def _call(job: Job, function: str, proof: Proof) -> Any:
    """Run the job's function. It may import the modules beside it whose names start with `_`."""
    sys.path[:0] = [str(job.source.parent), str(job.folder)]
    # Python would trust the compiled copy of a module that has the same size and time.
    writes_bytecode, sys.dont_write_bytecode = sys.dont_write_bytecode, True
    try:
        with explained(job.folder):
            module = runpy.run_path(str(job.source))
            if not callable(module.get(function)):
                defined = re.findall(r"^def (\w+)", job.source.read_text("utf-8"), re.MULTILINE)
                raise InputError(
                    f"{job.source} must define {function}(proof); "
                    f"it defines {', '.join(defined) or 'no function'}"
                )
            if len(inspect.signature(module[function]).parameters) == 0:
                raise InputError(f"{job.source}: {function} must take the argument proof")
            title, _, about = inspect.cleandoc(module["__doc__"] or job.name).partition("\n")
            proof.title, proof.about = title.rstrip("."), about.strip()
            return module[function](proof)
    finally:
        del sys.path[:2]
        sys.dont_write_bytecode = writes_bytecode
