import re


def test_the_manuals_examples_print_what_it_says(root, monkeypatch, capsys):
    monkeypatch.chdir(root)
    blocks = re.findall(r"```python\n(.*?)```", (root / "docs/python.md").read_text(), re.DOTALL)
    assert len(blocks) >= 5
    names = {}
    for block in blocks:
        exec(block, names)
        promised = ", then ".join(re.findall(r"print\(.*\)  # (.*)", block))
        assert ", then ".join(capsys.readouterr().out.splitlines()) == promised
