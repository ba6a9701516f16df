"""Tables that can be pasted into the docs."""


def row(*cells: object) -> str:
    return f"| {' | '.join(map(str, cells))} |"


def header(*titles: str) -> str:
    return f"{row(*titles)}\n|---|{'--:|' * (len(titles) - 1)}"
