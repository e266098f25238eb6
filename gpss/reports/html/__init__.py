"""Self-contained pages that work offline. Jinja2 fills them, and Matplotlib draws their charts."""

from gpss.reports.html.experiment_page import experiment_page
from gpss.reports.html.run_page import run_page

__all__ = ["experiment_page", "run_page"]
