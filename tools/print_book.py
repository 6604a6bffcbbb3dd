"""Sphinx extension: what changes when the book is printed rather than browsed."""

from typing import Any

from docutils import nodes
from sphinx.application import Sphinx
from sphinx.transforms.post_transforms import SphinxPostTransform


class ForPrint(SphinxPostTransform):
    """Leave out folded code, which paper cannot fold, and free the equations' tags."""

    default_priority = 5
    formats = ("latex",)

    def run(self, **_: Any) -> None:
        for cell in list(self.document.findall(nodes.container)):
            if cell.get("hide_mode") in ("input", "input+output"):
                folded = "cell_input" if cell["hide_mode"] == "input" else "cell_"
                cell[:] = [
                    part
                    for part in cell.children
                    if not any(c.startswith(folded) for c in part["classes"])
                ]
        for image in self.document.findall(nodes.image):
            image.attributes.pop("height", None)  # or a narrowed figure is squeezed
        for maths in self.document.findall(nodes.math_block):
            # Sphinx would wrap it in a split, where amsmath forbids a tag.
            if r"\tag" in maths.astext() and not maths.get("nowrap"):
                text = maths.astext().strip()
                maths[:] = [nodes.Text(rf"\begin{{equation*}}{text}\end{{equation*}}")]
                maths["nowrap"] = True


def setup(app: Sphinx) -> dict[str, bool]:
    app.add_post_transform(ForPrint)
    return {"parallel_read_safe": True, "parallel_write_safe": True}
