"""Sphinx settings for `make site`."""

import pace

project, release = "pace", pace.__version__
html_title = f"pace {release}"
html_theme = "furo"
html_show_copyright = False
smartquotes = False  # or the two hyphens of a flag become a dash

extensions = ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
myst_enable_extensions = ["colon_fence"]
myst_heading_anchors = 3  # the same anchors as a git host gives the pages

default_role = "py:obj"
autodoc_typehints = "none"  # the docstrings say in words what the unions stand for
autodoc_member_order = "bysource"
napoleon_use_ivar = True
nitpick_ignore_regex = [("py:class", r"(collections|decimal|fractions|typing)\..*")]
