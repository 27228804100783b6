import re

import pytest


@pytest.mark.filterwarnings("ignore::FutureWarning")  # PyPSA's, of its own defaults
@pytest.mark.usefixtures("program_on_path")
@pytest.mark.parametrize("page", ["python.md", "tools.md"])
def test_the_manuals_examples_print_what_it_says(page, root, monkeypatch, capsys):
    monkeypatch.chdir(root)
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs" / page).read_text(), re.DOTALL)
    assert len(blocks) >= 4
    names = {}
    for block in blocks:
        exec(block, names)
        promised = ", then ".join(re.findall(r"print\(.*\)  # (.*)", block))
        assert ", then ".join(capsys.readouterr().out.splitlines()) == promised
