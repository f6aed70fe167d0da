"""Wording that messages and captions share."""


def counted(count: int, noun: str) -> str:
    """The number with its noun.

    >>> counted(1, "node"), counted(1200, "community")
    ('1 node', '1,200 communities')
    """
    plural = noun[:-1] + "ies" if noun.endswith("y") else noun + "s"
    return f"{count:,} {noun if count == 1 else plural}"
