"""Each page under a live kernel, as JupyterLab runs it, from an unrelated folder."""

import re
from pathlib import Path

import jupytext
import pytest
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

ROOT = Path(__file__).parents[2]
PAGES = [
    p for p in sorted(ROOT.glob("book/**/*.md")) if "{eval}" in p.read_text("utf-8")
]


@pytest.mark.parametrize(
    "page", PAGES, ids=lambda page: f"{page.parent.name}/{page.stem}"
)
def test_numbers_in_the_text_are_the_same_after_run_all(page, tmp_path):
    """The book evaluates an expression in place, and JupyterLab after the last cell."""
    notebook, cells, probes = jupytext.read(page), [], []
    for cell in notebook.cells:
        cells.append(cell)
        if cell.cell_type == "markdown":
            for expression in re.findall(r"\{eval\}`([^`]+)`", cell.source):
                source = expression.replace("\n", " ")
                probes.append((new_code_cell(source), new_code_cell(source)))
                cells.append(probes[-1][0])
    notebook.cells = cells + [last for _, last in probes]
    NotebookClient(notebook).execute(cwd=tmp_path)

    def shown(cell):
        return cell.source, cell.outputs[0].data["text/plain"]

    assert [shown(last) for _, last in probes] == [shown(first) for first, _ in probes]
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
