import json
from dataclasses import dataclass

import pytest
from hypothesis import settings
from typer.testing import CliRunner

from certify.cli.main import app

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("seeded")


@dataclass
class Run:
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code in (0, 1), self.err
        return json.loads(self.out)

    def refused(self, *words):
        """Whether the run exited 2 with no result and one error that holds all the words."""
        errors = [line for line in self.err.splitlines() if line.startswith("error:")]
        named = len(errors) == 1 and all(word in errors[0] for word in words)
        return self.code == 2 and not self.out and named


@pytest.fixture
def cli(tmp_path, monkeypatch):
    """Run `certify` in an empty folder. A crash fails the test."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        result = CliRunner().invoke(app, [str(word) for word in arguments], catch_exceptions=False)
        return Run(result.exit_code, result.stdout, result.stderr)

    return run
