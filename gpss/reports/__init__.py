"""Snapshots as text in each dialect's layout, as JSON, as CSV and as HTML."""

from gpss.reports.standard import standard_report
from gpss.reports.style import Style

__all__ = ["Style", "standard_report"]
