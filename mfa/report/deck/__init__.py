"""The case as PowerPoint slides."""

from mfa.report.deck.slides import build

__all__ = ["build"]
