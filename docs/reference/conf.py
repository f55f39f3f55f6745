"""Sphinx's settings for the Python reference."""
from typing import Any

project = "ngspm"
extensions = ["sphinx.ext.autodoc", "sphinx.ext.napoleon"]
autodoc_default_options = {"members": True, "undoc-members": True}
autodoc_inherit_docstrings = False
autodoc_typehints = "none"
default_role = "literal"
html_theme = "nature"


def require_documented(app: Any, kind: str, name: str, thing: Any, options: Any, lines: list[str]) -> None:
    from sphinx.util import logging

    if not any(lines):
        logging.getLogger(__name__).warning(f"the {kind} {name} is not documented")


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", require_documented)
