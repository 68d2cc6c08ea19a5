import shutil
from functools import cache

import pytest

from tests.support import need
from verify.proofs.coq import SOURCES, Coq, compiler
from verify.runtime.budget import NEVER


class Remembering(Coq):
    """A plant changes only Python's answers, so Coq need not be asked twice."""

    run = cache(Coq.run)


@pytest.fixture(scope="session")
def coq(tmp_path_factory):
    """What the ties need of the development, compiled."""
    need(compiler(), "Coq")
    coq = Remembering(shutil.copytree(SOURCES, tmp_path_factory.mktemp("coq") / "development"), NEVER)
    needs = coq.needs()

    @cache
    def build(name):
        for each in needs[name]:
            build(each)
        coq.compile(name)

    for name in ("HardConstructions", "DualEvaluation", "CountingDistinct", "CountingEvaluation"):
        build(name)
    return coq
