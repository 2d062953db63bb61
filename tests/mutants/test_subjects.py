"""`make mutants` is too long for CI, so a rename could break it unseen."""

import pytest

from tests.driving import ROOT
from tests.mutants.subjects import SUBJECTS


@pytest.mark.parametrize("subject", SUBJECTS.values(), ids=SUBJECTS)
def test_a_subjects_sources_and_tests_exist(subject):
    assert [pattern for pattern in subject.sources if not any(ROOT.glob(pattern))] == []
    for path, _, name in (each.partition("::") for each in subject.tests):
        assert f"def {name.partition('[')[0]}{'(' * bool(name)}" in (ROOT / path).read_text(encoding="utf-8")
