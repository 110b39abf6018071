"""Remember how the checks of a claims file were decided, so that an edit costs one claim.

This saves the engine's search only. The checker still verifies every claim that has changed.
"""

from __future__ import annotations

import json
from contextlib import suppress
from itertools import islice
from pathlib import Path

from finefocus.certificate.base import ProofBase
from finefocus.certificate.claim_checks import Entry, decided
from finefocus.certificate.proof import Proof
from finefocus.workflow.fingerprints import Fingerprints, Used
from finefocus.workflow.plan import ENGINE_LAYERS, code_digest

# Taken on import, since a server keeps running the engine that it has imported.
_ENGINE = code_digest(*ENGINE_LAYERS)


class Decisions:
    """Decides checks for one proof, which must have all its `uses` already."""

    def __init__(self, proof: ProofBase, path: Path) -> None:
        self._path, self._steps = path, 0
        self._prints = Fingerprints(_ENGINE, _uses(proof))
        self._earlier: dict[str, Entry] = {}
        self._kept: dict[str, Entry] = {}
        with suppress(OSError, ValueError, TypeError):  # a damaged file is written anew
            self._earlier = dict(json.loads(path.read_bytes()))

    def decided(self, proof: Proof, check: Entry) -> Entry:
        if "digits" in check:  # it may add a step
            return decided(proof, check)
        for step in islice(proof.steps.values(), self._steps, None):
            self._prints.add(step)
        self._steps = len(proof.steps)
        key = self._prints.of([check, sorted(proof.declared)])
        if key in self._earlier:
            return self._kept.setdefault(key, self._earlier[key])
        outcome = decided(proof, check)
        # Recording a formula declares its symbols, which its text would not do.
        if "is" not in outcome or proof.declared.issuperset(outcome["is"].symbols):
            self._kept[key] = outcome
        return outcome

    def save(self) -> None:
        """Keep what this run has used, and forget the rest."""
        self._path.write_text(json.dumps(self._kept, default=str), encoding="utf-8")


def _uses(proof: ProofBase) -> dict[str, Used]:
    return {
        alias: Used.of(sorted(used.declared), used.steps.values(), _uses(used))
        for alias, used in proof.uses.items()
    }
