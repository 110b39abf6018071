"""Check a built certificate, without checking again a step whose content has passed before.

This memory serves the workflow alone. `finefocus check` verifies everything afresh.
"""

from __future__ import annotations

from functools import cache
from pathlib import Path

from finefocus.check import Rejected
from finefocus.check.certificates import verify_step
from finefocus.check.scope import Certificate, Library
from finefocus.errors import FalseStatement
from finefocus.workflow.fingerprints import Fingerprints, Used
from finefocus.workflow.plan import Job, code_digest
from finefocus.workflow.stopwatch import Stopwatch

# Taken on import, since a server keeps running the checker that it has imported.
_CHECKER = code_digest("check")


def check(
    job: Job,
    build: Path,
    copies: Path | None = None,
    library: Library | None = None,
    watch: Stopwatch | None = None,
) -> int:
    """Verify the job's own steps, as built or in `copies`. Return how many had to be verified."""
    path, library = job.output(copies or build), Library() if library is None else library
    memory = job.output(build).with_name(f".{job.name}.verified")
    known = set(memory.read_text().split()) if memory.is_file() else set()
    try:
        certificate = library[path]
        keys = _keys(certificate)
        fresh = [index for index, key in enumerate(keys) if key not in known]
        watch = watch or Stopwatch()
        watch.restart()
        for index in fresh:
            verify_step(certificate, index)
            watch.lap(certificate.steps[index])
    except Rejected as failure:
        raise FalseStatement(f"the checker rejects {path}: {failure}") from None
    if fresh:
        memory.write_text("\n".join(keys))
    return len(fresh)


def _keys(certificate: Certificate) -> list[str]:
    """Return for each step a fingerprint of the checker, the step, and all that it can refer to."""
    prints = Fingerprints([_CHECKER, _outline(certificate)], _uses(certificate))
    return [prints.add(step) for step in certificate.steps]


def _outline(certificate: Certificate) -> object:
    return certificate.format, sorted(certificate.symbols)


def _uses(certificate: Certificate) -> dict[str, Used]:
    return {alias: _as_used(used) for alias, used in certificate.uses.items()}


@cache
def _as_used(certificate: Certificate) -> Used:
    return Used.of(_outline(certificate), certificate.steps, _uses(certificate))
