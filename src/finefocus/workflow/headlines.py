"""Find the steps behind the results that the papers' reports put on the front page."""

from __future__ import annotations

import re
from collections.abc import Mapping

from finefocus.report.settings import FILE_NAME, read_settings
from finefocus.workflow.plan import Job, with_ancestors


def headline_jobs(jobs: Mapping[str, Job]) -> list[Job]:
    found = []
    for folder in sorted({job.folder for job in jobs.values() if job.stage != "figures"}):
        for result in read_settings(folder / FILE_NAME).result:
            if result.front:
                names = " ".join([result.proof, *result.shows, *result.numbers])
                keys = (f"{folder.name}/{word}" for word in re.findall(r"(?<![\w.])\w+", names))
                found += [j for key in keys if key in jobs for j in with_ancestors(jobs[key], jobs)]
    return list(dict.fromkeys(found))
