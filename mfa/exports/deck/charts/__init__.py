"""Native charts. python-pptx cannot combine kinds of plot, so their XML is written here."""

from mfa.exports.deck.charts.space import add_chart

__all__ = ["add_chart"]
