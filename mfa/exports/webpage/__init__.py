"""The case as one web page that needs no network."""

from mfa.exports.webpage.page import build

__all__ = ["build"]
