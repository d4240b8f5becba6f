import re
from pathlib import Path
from typing import Any


def test_the_manuals_python_runs() -> None:
    page = (Path(__file__).parents[2] / "docs/python.md").read_text(encoding="utf-8")
    names: dict[str, Any] = {}
    for block in re.findall(r"(?s)```python\n(.*?)```", page):
        exec(block, names)
    assert names["results"].summary.n.tolist() == [10, 10]
    assert len(names["plan"].schedule) == 14 * 12
    assert names["reward"] < 0
