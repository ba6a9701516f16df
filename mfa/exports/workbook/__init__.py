"""The case as an Excel workbook whose figures are formulas on its assumptions."""

from mfa.exports.workbook.book import build

__all__ = ["build"]
