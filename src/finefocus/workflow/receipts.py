"""Tell by content whether a job's output is current. The times of files prove nothing."""

from __future__ import annotations

import hashlib
from collections.abc import Iterable
from pathlib import Path

from finefocus.workflow.plan import Job, digest


def inputs_of(job: Job, build: Path) -> str:
    """Return a fingerprint of all that a job reads."""
    files = (job.source, *job.reads, *job.needs(build))
    return "".join(f"{_content(file)} {file.name}\n" for file in files)


def write_receipt(job: Job, build: Path, inputs: str, output: Path) -> None:
    """Record that these inputs gave the content of `output`."""
    _receipt(job, build).write_text(f"{inputs}{_content(output)}\n", encoding="utf-8")


def is_current(job: Job, build: Path) -> bool:
    receipt = _receipt(job, build)
    expected = f"{inputs_of(job, build)}{_content(job.output(build))}\n"
    return receipt.is_file() and receipt.read_text(encoding="utf-8") == expected


def discard_stale(jobs: Iterable[Job], build: Path) -> None:
    """Delete each output that other inputs gave, so that Snakemake makes it again."""
    for job in jobs:
        if not is_current(job, build):
            job.output(build).unlink(missing_ok=True)


def publication(jobs: Iterable[Job], build: Path, results: Path) -> str:
    """Return a fingerprint of the published folder and of all that it was made from."""
    jobs = list(jobs)
    papers = {job.folder for job in jobs if job.stage != "figures"}
    made_from = [file for job in jobs for file in (job.source, job.output(build))]
    made_from += [paper / "report.toml" for paper in sorted(papers)]
    contents = hashlib.sha256("".join(map(_content, made_from)).encode()).hexdigest()[:16]
    return f"{digest(results, results.rglob('*'))} {contents}"


def _receipt(job: Job, build: Path) -> Path:
    return job.output(build).with_name(f".{job.name}.receipt")


def _content(file: Path) -> str:
    return hashlib.sha256(file.read_bytes()).hexdigest() if file.is_file() else "missing"
