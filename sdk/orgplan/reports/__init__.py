"""Any reply as one self-contained HTML page: the decision first, then the pictures, then every figure."""

from orgplan.reports.rendering import render_report, style_source

__all__ = ["render_report", "style_source"]
