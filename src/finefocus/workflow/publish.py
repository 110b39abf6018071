"""Check everything that was built, and only then replace `results/`."""

from __future__ import annotations

import ast
import ctypes
import os
import shutil
from collections.abc import Sequence
from pathlib import Path

from finefocus.check.scope import Library
from finefocus.errors import InputError
from finefocus.report.cache import PageCache
from finefocus.report.results import write_results
from finefocus.report.settings import FILE_NAME, read_settings
from finefocus.workflow.checking import check
from finefocus.workflow.plan import Job, code_digest


def publish(jobs: Sequence[Job], build: Path, results: Path) -> None:
    """Replace `results` by the checked outputs and their pages."""
    if results.exists() and any(results.iterdir()) and not any(results.glob("*/*.cert.json")):
        raise InputError(f"{results} holds files that finefocus did not write; move them away")
    folders = {job.paper: job.folder for job in jobs if job.stage != "figures"}
    settings = {paper: read_settings(folder / FILE_NAME) for paper, folder in folders.items()}
    staging = build.parent / "staging"
    shutil.rmtree(staging, ignore_errors=True)
    for job in jobs:
        job.output(staging).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(job.output(build), job.output(staging))
    certificates = [job.output(staging) for job in jobs if job.stage != "figures"]
    captions = {job.output(staging): _caption(job) for job in jobs if job.stage == "figures"}
    # Each has passed in a job of its own. This only confirms that the copies are those that did.
    library = Library()
    for job in jobs:
        if job.stage != "figures":
            check(job, build, staging, library)
    code = code_digest("algebra", "graph", "model", "check", "report")
    write_results(
        staging, certificates, captions, settings, PageCache(build.parent / "page-cache", code)
    )
    _swap(staging, results)
    shutil.rmtree(staging, ignore_errors=True)


def _caption(job: Job) -> str:
    return " ".join((ast.get_docstring(ast.parse(job.source.read_bytes())) or job.name).split())


def _swap(new: Path, old: Path) -> None:
    """Exchange two folders in one step where the system can, else replace file by file."""
    if not old.exists():
        shutil.move(new, old)
        return
    here, exchange = -100, 2  # AT_FDCWD and RENAME_EXCHANGE of Linux
    rename = getattr(ctypes.CDLL(None), "renameat2", None) if os.name == "posix" else None
    if rename and rename(here, os.fsencode(new), here, os.fsencode(old.resolve()), exchange) == 0:
        return
    fresh = {path.relative_to(new) for path in new.rglob("*") if path.is_file()}
    for name in sorted(fresh):
        draft = (old / name).with_name(f".{name.name}.draft")
        draft.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(new / name, draft)
        draft.replace(old / name)
    for path in list(old.rglob("*")):
        if path.is_file() and path.relative_to(old) not in fresh:
            path.unlink()
