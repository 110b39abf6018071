"""What the Snakemake rules run, and `try`, which runs one step by hand."""

from __future__ import annotations

import argparse
import gc
import sys
import time
from pathlib import Path

from finefocus.errors import FalseStatement, InputError, Undecided, choices
from finefocus.workflow.plan import Job, plan
from finefocus.workflow.receipts import is_current, publication
from finefocus.workflow.stopwatch import Stopwatch


def main(arguments: list[str]) -> int:
    # By default a job would spend a tenth of its time collecting among objects that all stay.
    gc.set_threshold(100_000)
    parser = argparse.ArgumentParser(prog="python -m finefocus.workflow")
    parser.add_argument("action", choices=["run", "try", "check", "publish"])
    parser.add_argument("target", nargs="?", default="", help="PAPER or PAPER/STEP")
    parser.add_argument("--derivations", type=Path, default=Path("derivations"))
    parser.add_argument("--build", type=Path, default=Path("build/steps"))
    parser.add_argument("--results", type=Path, default=Path("results"))
    parser.add_argument("--stamp", type=Path, default=Path("build/published"))
    options, watch = parser.parse_args(arguments), Stopwatch()
    try:
        _act(options, watch)
    except (InputError, FalseStatement, Undecided) as error:
        print(f"error: {error}", file=sys.stderr)
        return {InputError: 2, Undecided: 3}.get(type(error), 1)
    if options.action != "try":
        print(*watch.lines, f"done in {time.process_time():.2f} s of CPU", sep="\n")
    return 0


def _act(options: argparse.Namespace, watch: Stopwatch) -> None:
    if not options.derivations.is_dir():
        raise InputError(f"there is no folder {options.derivations}; run this in a project")
    jobs = plan(options.derivations, options.target.partition("/")[0] or None)
    chosen = [job for key, job in jobs.items() if options.target in ("", key, job.paper)]
    if not chosen:
        known = jobs or {job.paper for job in plan(options.derivations).values()}
        hint = choices(options.target, known)
        raise InputError(f"{options.derivations} has no paper or step {options.target}{hint}")
    if options.action == "run":
        from finefocus.workflow.jobs import run

        run(chosen[0], options.build, watch)
    elif options.action == "try":
        done: set[str] = set()
        for job in chosen:
            _try(job, jobs, options.build, done, force=job.key == options.target)
    elif options.action == "check":
        from finefocus.workflow.checking import check

        for job in chosen:
            if job.stage != "figures":
                print(f"{job.key}: {check(job, options.build, watch=watch)} steps verified anew")
    else:
        from finefocus.workflow.publish import publish

        publish(chosen, options.build, options.results)
        options.stamp.write_text(publication(chosen, options.build, options.results))


def _try(job: Job, jobs: dict[str, Job], build: Path, done: set[str], force: bool = False) -> None:
    """Run a job after what it uses, if its files changed, and check and summarise its output."""
    from finefocus.report.summary import summary
    from finefocus.workflow.jobs import run

    if job.key in done:
        return
    done.add(job.key)
    for name in job.uses:
        _try(jobs[f"{job.paper}/{name}"], jobs, build, done)
    if force or not is_current(job, build):
        print(f"== {job.key}", flush=True)
        start = time.process_time()
        run(job, build)
        print(f"derived in {time.process_time() - start:.1f} s of CPU", flush=True)
        if job.stage != "figures":
            print(summary(job.output(build)))
