"""The small pieces of a chart's XML. The schema fixes the order of every element's children."""

from __future__ import annotations

from xml.sax.saxutils import escape, quoteattr

from pptx.util import Pt

from mfa.exports.deck.theme import solid_fill
from mfa.exports.flat_map.lettering import printable
from mfa.report import palette

NO_FILL = "<a:noFill/>"
NO_LINE = f"<a:ln>{NO_FILL}</a:ln>"
TYPE_SIZE = 12


def node(tag: str, *children: str) -> str:
    return f"<c:{tag}>{''.join(children)}</c:{tag}>"


def settings(**values: str | float | None) -> str:
    """One element for each that is not None, in the order given."""
    return "".join(
        f"<c:{tag} val={quoteattr(str(value))}/>"
        for tag, value in values.items()
        if value is not None
    )


def text(plain: str) -> str:
    return escape(printable(plain))


def number_format(code: str) -> str:
    return f'<c:numFmt formatCode={quoteattr(code)} sourceLinked="0"/>'


def stroke(colour: str, weight: float, dash: str = "solid") -> str:
    return f'<a:ln w="{Pt(weight)}">{solid_fill(colour)}<a:prstDash val="{dash}"/><a:round/></a:ln>'


def _type(tag: str, size: float, colour: str, bold: bool) -> str:
    return f'<a:{tag} sz="{round(size * 100)}" b="{bold:d}">{solid_fill(colour)}</a:{tag}>'


def text_style(body: str = "<a:bodyPr/>") -> str:
    style = _type("defRPr", TYPE_SIZE, palette.MUTED, bold=False)
    return node("txPr", f"{body}<a:lstStyle/><a:p><a:pPr>{style}</a:pPr></a:p>")


def rich_text(
    plain: str, colour: str, *, size: float = TYPE_SIZE, bold: bool = False, body: str = ""
) -> str:
    default, run = (_type(tag, size, colour, bold) for tag in ("defRPr", "rPr"))
    paragraph = f"<a:p><a:pPr>{default}</a:pPr><a:r>{run}<a:t>{text(plain)}</a:t></a:r></a:p>"
    return node("tx", node("rich", f"<a:bodyPr {body}/><a:lstStyle/>{paragraph}"))


def point_labels(
    labels: dict[int, str], position: str, size: float, *, bold: bool = False, lift: float = 0
) -> str:
    """The labels go by the point's index. `lift` raises them by a share of the chart's height."""
    raised = node("layout", node("manualLayout", settings(x=0, y=-lift))) if lift else ""
    each = (
        node(
            "dLbl",
            settings(idx=index),
            raised,
            rich_text(words, palette.INK, size=size, bold=bold, body='wrap="none"'),
            settings(dLblPos=position),
            _shown(value=True),
        )
        for index, words in labels.items()
    )
    return node("dLbls", *each, _shown(value=False)) if labels else ""


def _shown(*, value: bool) -> str:
    """PowerPoint shows whatever is not switched off."""
    return settings(
        showLegendKey=0, showVal=int(value), showCatName=0, showSerName=0, showPercent=0,
        showBubbleSize=0,
    )  # fmt: skip
