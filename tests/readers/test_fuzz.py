import pytest

from tests import fuzz

KINDS = [pytest.param(kind, marks=[pytest.mark.slow] * (kind in fuzz.SLOW_KINDS)) for kind in fuzz.valid_files()]


@pytest.mark.parametrize("kind", KINDS)
def test_a_mutated_file_is_read_or_refused(kind):
    raw, reader = fuzz.valid_files()[kind]
    reader(raw)
    assert "refused" in {fuzz.outcome(kind, seed) for seed in range(3 if kind in fuzz.SLOW_KINDS else 15)}
