import json
from pathlib import Path

import pytest

from verify.cli.signals import signals
from verify.model.__main__ import main


@pytest.fixture
def judge(tmp_path, monkeypatch, capsys):
    """Run the command in this process, on a model's text or on files, and check its exit status."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signals, "listen", lambda: None)
    monkeypatch.setattr("warnings.showwarning", None)

    def judge(model, *arguments, status=0, output=None):
        if isinstance(model, str):
            Path("m.fzn").write_text(model)
        if output is not None:
            Path("out.txt").write_text(output)
        words = [
            "m.fzn" if isinstance(model, str) else model,
            *arguments,
            *["--solution", "out.txt"] * (output is not None),
        ]
        with pytest.raises(SystemExit) as ending:
            main([*map(str, words), "--json"])
        printed = capsys.readouterr()
        assert status is None or (ending.value.code or 0) == status, printed.out[-3000:] + printed.err[-3000:]
        return json.loads(printed.out) if printed.out else printed.err

    return judge
