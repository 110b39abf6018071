"""The independent check, in one job for each certificate."""


def verified(jobs):
    return [f"build/verified/{job.key}" for job in jobs if job.stage != "figures"]


rule check_certificate:
    input:
        lambda wildcards: [job.output(BUILD) for job in with_ancestors(job_of(wildcards), JOBS)],
    output:
        touch("build/verified/{job}"),
    log:
        "build/logs/{job}.check.log",
    params:
        code=code_digest("check"),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    message:
        "Checking {wildcards.job}"
    shell:
        logged(action("check {wildcards.job:q}"), "The check of {wildcards.job:q}")


rule check_paper:
    input:
        lambda wildcards: verified(job for job in JOBS.values() if job.paper == wildcards.paper),
    output:
        touch("build/checked/{paper}"),
    localrule: True


def headline_inputs(wildcards):
    from finefocus.workflow.headlines import headline_jobs

    try:
        jobs = headline_jobs(JOBS)
    except InputError as error:
        sys.exit(f"error: {error}")
    return [*(job.output(BUILD) for job in jobs), *verified(jobs)]


rule headlines:
    input:
        headline_inputs,
