"""`snakemake sweep --config sweep=FILE`: one job for each model and combination of values."""

from finefocus.workflow.sweep import gather, read_sweep

SWEEP = config.get("sweep")
try:
    CASES = read_sweep(Path(SWEEP)) if SWEEP else {}
except InputError as error:
    sys.exit(f"error: {error}")


def sweep_answers(wildcards):
    if not CASES:
        sys.exit("error: name a sweep file, as in: snakemake sweep --config sweep=FILE")
    return [f"build/sweep/{name}/answer.json" for name in CASES]


def model_digest(model):
    return digest(model.parent, [model])


rule sweep_case:
    input:
        lambda wildcards: CASES[wildcards.case].model,
    output:
        "build/sweep/{case}/answer.json",
    log:
        "build/logs/sweep/{case}.log",
    params:
        code=EVERYTHING + code_digest("api", "cli"),
        model=lambda wildcards: model_digest(CASES[wildcards.case].model),
    threads: 1
    resources:
        mem_mb=2000,
        runtime=30,
    message:
        "Sweeping {wildcards.case}"
    shell:
        logged("-m finefocus.workflow.sweep {SWEEP:q} {wildcards.case:q} {output:q}", "Case {wildcards.case:q}")


rule sweep:
    input:
        sweep_answers,
    output:
        "build/sweep.json",
    localrule: True
    run:
        gather([Path(answer) for answer in input], Path(output[0]))
