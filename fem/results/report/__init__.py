"""Figures and the report, made from a results folder alone."""

from fem.results.report.writing import write_report

__all__ = ["write_report"]
