"""Comparisons in words: for the console, and as the manual's page."""

import statistics
import textwrap
from collections.abc import Sequence

from ltc_desktop.validation.checks import STANDINGS, Check, Comparison, Example

Compared = Sequence[tuple[Example, Sequence[Comparison]]]
Grid = list[list[str]]

_INTRODUCTION = """\
# Validation

Each example project is run as shipped and compared with the figures that its paper prints or, where
the table says so, with those of a separate implementation, which checks only the arithmetic. A gap
is ours less the other figure. Gaps in % are a share of that figure; the rest are differences.
`ltc validate` lists every figure, and exits with 1 if a gap is past its tolerance.
`python -m ltc_desktop.validation` writes this page.
"""


def console_text(compared: Compared) -> str:
    blocks = []
    for example, comparisons in compared:
        blocks.append(textwrap.fill(f"{example.name}: {example.paper}", 100))
        blocks += [f"{each.check.title}\n{_aligned(_figures(each))}" for each in comparisons]
    for example, comparisons in compared:
        blocks.append(f"Summary: {example.name}\n{_aligned(_summary(comparisons))}")
    every = [each for _, comparisons in compared for each in comparisons]
    blocks.append("\n".join(f"{name}: {meaning}" for name, meaning in STANDINGS.items()))
    blocks.append(
        f"{sum(each.is_within for each in every)} of {len(every)} checks are within tolerance; "
        f"{sum(each.fails for each in every)} failed."
    )
    return "\n\n".join(blocks) + "\n"


def manual_page(compared: Compared) -> str:
    standings = [[name, meaning.capitalize()] for name, meaning in STANDINGS.items()]
    blocks = [_INTRODUCTION.strip(), _markdown([["Standing", "Meaning"], *standings])]
    for example, comparisons in compared:
        blocks += [f"## `{example.name}`", textwrap.fill(f"{example.paper}.", 100)]
        blocks.append(_markdown(_summary(comparisons)))
        for title, items in (
            ("Where the paper is wrong or silent", example.errors),
            ("Where we depart from it", example.departures),
        ):
            if items:
                bullets = (textwrap.fill(f"- {i}", 100, subsequent_indent="  ") for i in items)
                blocks += [f"### {title}", "\n".join(bullets)]
    return "\n\n".join(blocks) + "\n"


def _against(check: Check) -> str:
    return "Published" if check.is_published else "Separate implementation"


def _figures(comparison: Comparison) -> Grid:
    check = comparison.check
    return [["", _against(check), "Ours", "Gap"]] + [
        [
            figure.label,
            f"{figure.published:,.{check.decimals}f}",
            f"{figure.ours:,.{check.decimals}f}",
            check.gap_text(check.gap(figure), sign="+"),
        ]
        for figure in comparison.figures
    ]


def _summary(comparisons: Sequence[Comparison]) -> Grid:
    grid = [
        ["Check", "Against", "Figures", "Mean gap", "Worst gap", "Tolerance", "Standing", "Result"]
    ]
    for each in comparisons:
        check = each.check
        gaps = map(check.gap_text, (statistics.fmean(each.gaps), max(each.gaps), check.tolerance))
        result = "FAILS" if each.fails else "within" if each.is_within else "known gap"
        grid.append(
            [check.title, _against(check), str(len(each.figures)), *gaps, check.standing, result]
        )
    return grid


def _aligned(grid: Grid) -> str:
    first, *widths = (max(map(len, column)) for column in zip(*grid, strict=True))
    return "\n".join(
        "  ".join(["", label.ljust(first), *map(str.rjust, cells, widths)])
        for label, *cells in grid
    )


def _markdown(grid: Grid) -> str:
    header, *rows = grid
    return "\n".join(f"| {' | '.join(row)} |" for row in (header, ["---"] * len(header), *rows))
