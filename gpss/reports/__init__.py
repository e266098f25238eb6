"""Snapshots as text in each dialect's layout, as JSON, as CSV and as HTML."""

from gpss.reports.text import Style, standard_report

__all__ = ["Style", "standard_report"]
