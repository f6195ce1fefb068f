"""Sphinx's settings. `make site` first fills in the pages, with docs/tools/site.py."""

import logging
from importlib.resources import files

from pygments.lexers import TextLexer
from sphinx.highlighting import lexers

import certify

project = "ocrs-certify"
release = certify.__version__
extensions = [
    "myst_nb",
    "sphinx.ext.autodoc",
    "sphinx.ext.napoleon",
    "sphinx_copybutton",
    "docs.tools.api",
    "docs.tools.links",
    "docs.tools.mathml",
]

myst_enable_extensions = ["deflist", "dollarmath"]
myst_heading_anchors = 3

lexers["csv"] = TextLexer()

logging.getLogger("traitlets").setLevel(logging.WARNING)  # or each notebook announces itself
nb_execution_mode = "force"
nb_execution_in_temp = True
nb_execution_raise_on_error = True
nb_execution_timeout = 300
nb_render_markdown_format = "myst"

default_role = "code"
add_module_names = False
autodoc_default_options = {"members": True}
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_use_ivar = True
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_title = project
html_math_renderer = "mathml"
html_static_path = ["static", str(files("ziamath.fonts") / "STIXTwoMath-Regular.ttf")]
html_css_files = ["site.css"]
html_copy_source = False
html_show_copyright = False
html_show_search_summary = False  # a page that is opened from a disk may not fetch other pages

copybutton_prompt_text = r">>> |\.\.\. |\$ "
copybutton_prompt_is_regexp = True
