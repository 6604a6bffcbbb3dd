"""Make this environment's JupyterLab open the book's Markdown pages as notebooks.

Only the environment that runs this script changes. The package itself does not do
it, because those who install only the package would not expect it.
"""

import json
import sys
from pathlib import Path

if __name__ == "__main__":
    path = Path(sys.prefix, "share", "jupyter", "lab", "settings", "overrides.json")
    settings = json.loads(path.read_text(encoding="utf-8")) if path.exists() else {}
    documents = settings.setdefault("@jupyterlab/docmanager-extension:plugin", {})
    for kind in ("markdown", "myst"):
        documents.setdefault("defaultViewers", {})[kind] = "Jupytext Notebook"
    # jupyterlab-myst computes the numbers only in text that has already been drawn.
    notebooks = settings.setdefault("@jupyterlab/notebook-extension:tracker", {})
    notebooks["windowingMode"] = "none"
    news = settings.setdefault("@jupyterlab/apputils-extension:notification", {})
    news["fetchNews"] = "false"  # its question would cover the page
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(json.dumps(settings, indent=2), encoding="utf-8")
