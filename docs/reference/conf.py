"""Sphinx's settings for the Python reference."""
from typing import Any

from sphinx.pycode import ModuleAnalyzer
from sphinx.util import logging

project = "ngspm"
extensions = ["sphinx.ext.autodoc", "sphinx.ext.napoleon"]
autodoc_default_options = {"members": True, "undoc-members": True}
autodoc_inherit_docstrings = False
autodoc_mock_imports = ["torch"]
autodoc_typehints = "none"
default_role = "literal"
html_theme = "nature"


def undocumented(kind: str, name: str, thing: Any, lines: list[str]) -> list[str]:
    """Sphinx passes over an attribute that has only an annotation, so its class answers for it."""
    names = [] if any(lines) else [name]
    if kind == "class":
        comments = ModuleAnalyzer.for_module(thing.__module__).find_attr_docs()
        names += [f"{name}.{attribute}" for attribute in vars(thing).get("__annotations__", {})
                  if not attribute.startswith("_") and (thing.__name__, attribute) not in comments]
    return names


def require_documented(app: Any, kind: str, name: str, thing: Any, options: Any, lines: list[str]) -> None:
    for missing in undocumented(kind, name, thing, lines):
        logging.getLogger(__name__).warning(f"{missing} is not documented")


def setup(app: Any) -> None:
    app.connect("autodoc-process-docstring", require_documented)
