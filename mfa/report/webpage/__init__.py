"""The case as one web page that needs no network."""

from mfa.report.webpage.page import build

__all__ = ["build"]
