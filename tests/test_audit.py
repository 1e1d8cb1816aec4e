"""A few seeds of the audit, which between them make each kind of statement."""

from benchmarks.audit import FAULTS, audit

SEEDS = [*range(31, 40), 6, 23, 27, 40, 53, 60, 67, 73, 91, 467, 468, 588]


def test_every_statement_is_true():
    assert {claim for seed in SEEDS for claim in audit(seed)} == {(kind, True) for kind in FAULTS}
