"""The case as PowerPoint slides."""

from mfa.exports.deck.slides import build

__all__ = ["build"]
