"""The first release, taken from git, to be measured beside this version."""

import compileall
import subprocess
from pathlib import Path

RELEASE = "5175f49"
ROOT = Path(__file__).parent.parent

#: Checks that took a root or a logarithm to be real without saying where: the file, the start of
#: the check, and the hypothesis that it lacks.
_HYPOTHESES = [
    (
        "jiang_yu/claims",
        'printed = "omega_c^2", derived = "simple_focus.A_ii.',
        "0 < A < 1 and D > 0",
    ),
    ("jiang_yu/claims_A_iii", 'printed = "(A*X2 + sqrt(1 + A) - 1)*(2*X2 - 1)', "A > 0"),
    ("jiang_yu/claims_A_iii", 'printed = "((B*X2 + 2)*(1 - X2)*sqrt(D/', "D > 0 and X2 < 1/2"),
    ("xiao_zhu/claims", 'printed = "diff(G, u)"', "x1 > 0 and u < x1"),
    ("xiao_zhu/claims", 'printed = "diff(G1, x)"', "x1 > 0 and x < x1"),
    (
        "zhu_campbell_wolkowicz/claims",
        'holds = "subs(linear.g_hat, x=linear.lambda) = 0 and',
        "a > 0 and dh > 0 and Delta0 >= 0",
    ),
]
#: Two modules import this internal class, which the expression graph has replaced.
_PROGRAM = """
from finefocus.graph import ARRAYS, Evaluator, Expression

class Program:
    def __init__(self, formulas, names):
        self.evaluator = Evaluator(map(Expression.of, formulas), list(names))

    def floats(self):
        return self.evaluator.on(ARRAYS)
"""


def unpack_release(folder: Path) -> None:
    """Write the first release into a folder, with bytecode as after an installation."""
    archive = subprocess.check_output(["git", "archive", RELEASE], cwd=ROOT)
    subprocess.run(["tar", "-x", "--exclude=results/*"], input=archive, cwd=folder, check=True)
    compileall.compile_dir(folder / "src", quiet=2)


def mend(derivations: Path) -> None:
    """Make the release's derivations run on this version. No step or check is taken out."""

    def replace(name: str, old: str, new: str) -> None:
        text = (derivations / name).read_text("utf-8")
        assert text.count(old) == 1, f"{name} does not have {old} once"
        (derivations / name).write_text(text.replace(old, new), "utf-8")

    for name, start, hypothesis in _HYPOTHESES:
        replace(f"{name}.toml", start, f'given = "{hypothesis}", {start}')
    roots = '", holds = "subs(coexistence.F1, X=X_plus) = 0'
    replace("zeng_yu/claims.toml", roots, f" and Delta >= 0{roots}")
    for module in ("_sequences.py", "figures/_curves.py"):
        old = "from finefocus.orbits.program import Program"
        replace(f"zhu_campbell_wolkowicz/{module}", old, _PROGRAM)
