"""Sphinx extension: how the book's pages run, and what they load."""

import os
import sys
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx


def _drop_thebe(
    app: Sphinx, _name: str, _template: str, context: Any, _tree: Any
) -> None:
    """Thebe is not used, and its scripts would throw an error on every page."""
    for kind in ("script_files", "css_files"):
        context[kind][:] = [
            asset
            for asset in context[kind]
            if "thebe" not in f"{asset.filename}{asset.attributes}".lower()
        ]


def setup(app: Sphinx) -> dict[str, bool]:
    # The pages' kernels inherit these: this Python, ready-drawn explorers, no bars.
    tools = str(Path(sys.executable).parent)
    os.environ["PATH"] = os.pathsep.join([tools, os.environ["PATH"]])
    os.environ["PETRO_MODELS_STATIC"] = "1"
    os.environ["TQDM_DISABLE"] = "1"
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    app.connect("html-page-context", _drop_thebe, priority=900)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
