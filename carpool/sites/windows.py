"""Spans of the day, in seconds after midnight."""

from collections.abc import Iterable, Sequence

HOUR_S = 3600
DAY_S = 24 * HOUR_S

# Opens and closes. 0 is no opening, and None no closing.
Window = tuple[int, int | None]


def past_midnight(opens: int, closes: int | None) -> int | None:
    """The close of a span, which is the next day's if it is before the opening."""
    return closes + DAY_S if closes is not None and closes < opens else closes


def tidy_windows(windows: Iterable[Window]) -> tuple[Window, ...]:
    """Sorted, with those that overlap or touch joined. Always open is no window."""
    tidy: list[Window] = []
    for opens, typed_close in sorted(windows, key=lambda window: window[0]):
        closes = past_midnight(opens, typed_close)
        if not tidy or (tidy[-1][1] is not None and tidy[-1][1] < opens):
            tidy.append((opens, closes))
        elif tidy[-1][1] is not None:
            tidy[-1] = (tidy[-1][0], None if closes is None else max(closes, tidy[-1][1]))
    return () if tidy == [(0, None)] else tuple(tidy)


def hull(windows: Sequence[Window]) -> tuple[int | None, int | None]:
    """The first opening and the last closing of tidy windows; None where there is none."""
    return (windows[0][0] or None, windows[-1][1]) if windows else (None, None)


def common_windows(bounds: Window, windows: Iterable[Window]) -> tuple[Window, ...]:
    """The parts of the windows that lie within the bounds."""
    common = []
    for window in windows:
        opens = max(bounds[0], window[0])
        closes = min((end for end in (bounds[1], window[1]) if end is not None), default=None)
        if closes is None or opens <= closes:
            common.append((opens, closes))
    return tuple(common)
