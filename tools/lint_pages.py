"""Run ruff on the code in the book's pages: ``python tools/lint_pages.py [PAGE ...]``.

Ruff reads notebooks but not MyST, so each page is first copied out as a notebook.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

import jupytext

ROOT = Path(__file__).resolve().parents[1]


def main(pages: list[Path]) -> int:
    with tempfile.TemporaryDirectory() as folder:
        for page in pages:
            notebook = jupytext.read(page, fmt="md:myst")
            if any(cell.cell_type == "code" for cell in notebook.cells):
                name = f"{page.resolve().parent.name}-{page.stem}.ipynb"
                jupytext.write(notebook, Path(folder, name))
        ruff = [sys.executable, "-m", "ruff", "check", "--no-cache"]
        config = ["--config", str(ROOT / "pyproject.toml")]
        return subprocess.run([*ruff, *config, "."], cwd=folder, check=False).returncode


if __name__ == "__main__":
    sys.exit(main([*map(Path, sys.argv[1:])] or sorted(ROOT.glob("book/**/*.md"))))
