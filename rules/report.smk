"""Verdicts, figures, and the last rule, which replaces results/ once everything is checked."""

# Publish again if results/ was edited, deleted or checked out anew, or what it is made from was.
if PUBLISHED.exists() and PUBLISHED.read_text() != publication(JOBS.values(), BUILD, RESULTS):
    PUBLISHED.unlink(missing_ok=True)


use rule step as claims_step with:
    wildcard_constraints:
        job=jobs_in("claims"),
    message:
        "Comparing {wildcards.job}"


use rule step as figure with:
    output:
        BUILD / "{job}.png",
    wildcard_constraints:
        job=jobs_in("figures"),
    params:
        code=EVERYTHING,
    priority: 0
    message:
        "Drawing {wildcards.job}"


rule claims:
    input:
        outputs(stage="claims"),


rule figures:
    input:
        outputs(stage="figures"),


rule report:
    input:
        outputs(),
        verified(JOBS.values()),
    output:
        PUBLISHED,
    log:
        "build/logs/report.log",
    params:
        code=EVERYTHING,
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    message:
        "Writing the pages, then replacing results/"
    shell:
        logged(action("publish"), "The report")


for paper in sorted({job.paper for job in JOBS.values()}):

    rule:
        name:
            paper
        input:
            f"build/checked/{paper}",
            outputs(paper=paper),
