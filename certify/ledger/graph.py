"""A picture of which entries rest on which, as inline SVG."""

from collections.abc import Sequence
from html import escape
from statistics import fmean

from certify.ledger.claim import Verdict

_WIDTH, _HEIGHT = 132, 24  # of a box
_GAP, _ROW = 14, 58
_MARGIN = 6


def _depths(below: dict[str, list[str]]) -> dict[str, int]:
    """Put each entry under all that it rests on, and one that rests on none above its first use."""
    depth: dict[str, int] = {}

    def depth_of(name: str) -> int:
        if name not in depth:
            depth[name] = 0  # ends a circle, which the judge has already failed
            depth[name] = 1 + max(map(depth_of, below[name]), default=-1)
        return depth[name]

    for name in below:
        depth_of(name)
    for name in (name for name in below if not below[name]):
        depth[name] = min((depth[user] for user in below if name in below[user]), default=1) - 1
    return depth


def _layout(
    below: dict[str, list[str]],
) -> tuple[dict[str, list[str]], dict[str, tuple[float, int]]]:
    """Return the links, and each entry's centre and row.

    A link that skips a row gets a bend there, which takes up room so as to pass behind no box.
    """
    depth = _depths(below)
    links: dict[str, list[str]] = {name: [] for name in below}
    for name, others in below.items():
        for above in others:
            for row in range(depth[above] + 1, depth[name]):
                bend = f"{above} to {name}"
                links[bend], depth[bend], above = [above], row, bend
            links[name].append(above)
    places: dict[str, tuple[float, int]] = {}
    for row in sorted(set(depth.values())):
        wanted = {
            name: fmean([places[o][0] for o in links[name] if o in places] or [_WIDTH * 9])
            for name in links
            if depth[name] == row
        }
        widths = {
            name: _GAP + _WIDTH * (name in below) for name in sorted(wanted, key=wanted.__getitem__)
        }
        left = -sum(widths.values()) / 2
        for name, width in widths.items():
            places[name], left = (left + width / 2, row), left + width
    return links, places


def _groups(below: dict[str, list[str]]) -> list[dict[str, list[str]]]:
    """Return the connected groups of two or more entries, the largest first."""
    groups: list[set[str]] = []
    for name, others in below.items():
        joined = {name, *others}
        touching = [group for group in groups if group & joined]
        groups = [group for group in groups if group not in touching] + [joined.union(*touching)]
    groups.sort(key=len, reverse=True)
    return [{name: below[name] for name in below if name in g} for g in groups if len(g) > 1]


def _direct(below: dict[str, list[str]]) -> dict[str, list[str]]:
    """Leave out each link that a chain of others implies."""

    def reach(names: list[str]) -> set[str]:
        found, pending = set(), [other for name in names for other in below[name]]
        while pending:
            if (name := pending.pop()) not in found:
                found.add(name)
                pending += below[name]
        return found

    return {name: [o for o in others if o not in reach(others)] for name, others in below.items()}


def _picture(below: dict[str, list[str]], statuses: dict[str, str]) -> str:
    links, places = _layout(below)
    middle = _MARGIN + _WIDTH / 2 + max(abs(x) for x, _ in places.values())
    tops = {name: (middle + x, _MARGIN + _ROW * row) for name, (x, row) in places.items()}
    parts = []
    for name, others in links.items():
        x, y = tops[name]
        for x0, above in (tops[other] for other in others):
            y0 = above + _HEIGHT
            parts.append(f'<path d="M{x0} {y0} C{x0} {y0 + 20} {x} {y - 20} {x} {y} v{_HEIGHT}"/>')
    for name in below:
        x, y = tops[name]
        parts.append(
            f'<a href="#{name}" class="{statuses[name]}">'
            f'<rect x="{x - _WIDTH / 2}" y="{y}" width="{_WIDTH}" height="{_HEIGHT}" rx="5"/>'
            f'<text x="{x}" y="{y + 16}">{escape(name)}</text></a>'
        )
    width, height = 2 * middle, max(y for _, y in tops.values()) + _HEIGHT + _MARGIN
    size = f'viewBox="0 0 {width} {height}" width="{width}"'
    return f'<svg {size} role="img" aria-label="What rests on what">{"".join(parts)}</svg>'


def dependency_pictures(verdicts: Sequence[Verdict]) -> list[str]:
    """Return one picture for each group of entries. An entry rests on those joined to it above."""
    # An erratum cites the true results that stand beside it, and nothing rests on it.
    statuses: dict[str, str] = {v.id: v.status for v in verdicts if v.status != "erratum"}
    below = {
        v.id: [name for name in v.rests_on if name in statuses]
        for v in verdicts
        if v.id in statuses
    }
    return [_picture(group, statuses) for group in _groups(_direct(below))]
