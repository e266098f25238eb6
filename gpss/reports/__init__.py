"""Snapshots as text in each dialect's layout, as JSON, as CSV and as HTML."""

from gpss.reports.style import Style
from gpss.reports.text import standard_report

__all__ = ["Style", "standard_report"]
