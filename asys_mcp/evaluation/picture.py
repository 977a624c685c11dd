"""A picture of a candidate's fields, residuals and estimated error, for a worker that can see."""

import io
import textwrap
from collections.abc import Sequence
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.axis import XAxis, YAxis
from matplotlib.figure import Figure

from asys_mcp.evaluation import drawing
from asys_mcp.evaluation.colour_scale import Scale, signed
from asys_mcp.evaluation.diagnostics.sample import Kind, Sample
from asys_mcp.evaluation.diagnostics.signed_map import largest_first
from asys_mcp.evaluation.diagnostics.view import MOST_SHOWN, Scene, SignedView, signed_view
from asys_mcp.evaluation.diagnostics.window import Span, labels
from asys_mcp.evaluation.drawing import Painter
from asys_mcp.evaluation.records import Estimate
from asys_mcp.evaluation.sight import spread
from asys_mcp.expression import Array, Formula
from asys_mcp.problem import Problem

_KINDS: tuple[Kind, ...] = ("field", "residual", "error")
_DECADES: dict[Kind, int] = {"field": 0, "residual": 3, "error": 2}
"""How far below its largest values each is shown. The estimate is good to about a percent of them."""
_MOST_ROWS, _CURVES = 6, 5
_LETTERS_AN_INCH = 12


def residual_picture(
    problem: Problem,
    formula: Formula,
    zoom: str = "",
    estimate: Estimate | None = None,
    held_out_seed: int | None = None,
) -> bytes:
    """`residual_figure` as a PNG."""
    buffer = io.BytesIO()
    residual_figure(problem, formula, zoom, estimate, held_out_seed).savefig(buffer, format="png", dpi=80)
    return buffer.getvalue()


def residual_figure(
    problem: Problem,
    formula: Formula,
    zoom: str = "",
    estimate: Estimate | None = None,
    held_out_seed: int | None = None,
) -> Figure:
    """`signed_view` as curves, over two coordinates, or in four slices. Every panel has its own scale.

    A family shows its ends and its middle if there is room, and otherwise the worst of them.
    """
    view = signed_view(problem, formula, zoom, estimate, held_out_seed)
    with np.errstate(all="ignore"):
        shown = {scene: _rows(scene, view) for scene in view.scenes}
        if sum(map(len, shown.values())) > _MOST_ROWS:
            shown = {view.worst: shown[view.worst]}
        rows = [
            [partial(drawing.noted, s.member, each) for each in row]
            for s, own in shown.items()
            for row in own
        ]
        width, height = (4.7, 3.5) if len(view.worst.sample.ranges) < 3 else (3.9, 2.7)
        figure = drawing.paint(rows, width * max(map(len, rows)), height)
    _head(figure, list(shown))
    return figure


def _head(figure: Figure, scenes: Sequence[Scene]) -> None:
    """The signs and the window above the panels, and then any doubt, in red."""
    windows = {scene.window for scene in scenes}
    plain = [
        "Residual = left side − right side. Error = formula − solution, estimated from the equation.",
        f"Window: {scenes[0].window}." * (len(windows) == 1),
        *dict.fromkeys(note for scene in scenes for note in scene.notes),
    ]
    doubts = [f"{scene.member}: " * bool(scene.member) + scene.doubt for scene in scenes if scene.doubt]
    width, height = figure.get_size_inches()
    lines = [
        (line, colour)
        for text, colour in [
            (" ".join(filter(None, plain)), "black"),
            *((each, "firebrick") for each in doubts),
        ]
        for line in textwrap.wrap(text, int(_LETTERS_AN_INCH * width))
    ]
    total = height + 0.22 * len(lines) + 0.1
    figure.set_size_inches(width, total)
    figure.set_layout_engine("constrained", rect=(0, 0, 1, height / total))
    for k, (line, colour) in enumerate(lines):
        figure.text(0.01, 1 - 0.22 * (k + 1) / total, line, color=colour, fontsize=10.5, parse_math=False)


def _rows(scene: Scene, view: SignedView) -> list[list[Painter]]:
    sample, problem = scene.sample, scene.sample.bound.problem
    most = MOST_SHOWN - (len(sample.ranges) > 2)
    chosen = largest_first(sample, "error")[:most] or problem.components[:most]
    components = [name for name in problem.components if name in chosen]
    equations = [
        name for name in sample.named("residual") if name in largest_first(sample, "residual")[:most]
    ]
    panels = [
        [
            partial(_panel, scene, kind, name, view.is_zoomed)
            for name in (equations if kind == "residual" else components)
        ]
        for kind in _KINDS
    ]
    rows: list[list[Painter]]
    if len(sample.ranges) > 2:
        slices = range(len(sample.places[sample.ranges[-1]]))
        rows = [[partial(each, n) for n in slices] for kind in panels for each in kind]
    else:
        rows = [[partial(each, 0) for each in kind] for kind in panels]
        rows = [[each for row in rows for each in row]] if max(map(len, rows)) == 1 else rows
    if view.is_zoomed:
        return rows
    if drawing.velocity_of(problem) and not problem.domain.time:
        rows[0].append(partial(drawing.streamlines, bound=sample.bound, time=0.0))
    for column in problem.domain.far_columns:
        far = _far_out(scene, column)
        rows.append([partial(_tail, far, kind, column) for kind in _KINDS if far.named(kind)])
    return rows


def _panel(scene: Scene, kind: Kind, name: str, is_zoomed: bool, moment: int, panel: Axes) -> None:
    sample, domain, title = scene.sample, scene.sample.domain, f"{kind}: {name}"
    values = sample.named(kind).get(name)
    if values is None:
        panel.text(0.5, 0.5, "no estimate", ha="center", color="firebrick", transform=panel.transAxes)
        panel.set(title=title, xticks=[], yticks=[])
        return
    shown, sliced = sample.ranges[:2], sample.ranges[2:]
    is_history = len(shown) == 2 and domain.time_column in shown
    if kind == "residual" and is_history and sample.bound.problem.singular_time is not None:
        terms = sample.terms[list(sample.named(kind)).index(name)]
        values = values / np.sqrt(np.nanmean(terms**2, axis=shown[0], keepdims=True))
        title = f"residual / rms of terms: {name}"
    index = [slice(None) if c in shown else moment * (c in sliced[-1:]) for c in range(len(sample.spans))]
    title += "".join(
        f", {domain.names[c]} = {labels(sample.places[c], 100)[moment * (c == sliced[-1])]}" for c in sliced
    )
    sheet = values[tuple(index)]
    finite = sheet[np.isfinite(sheet)]
    label = "" if kind == "field" else "zero everywhere" if finite.size and not finite.any() else ""
    if kind != "field" and finite.any():
        label = f"from {signed(finite.min())} to {signed(finite.max())}"
    if kind == "field" and (is_history or len(shown) == 1):
        _profiles(sample, name, sheet, not is_zoomed, panel)
    elif len(shown) == 1:
        panel.plot(_drawn(sample, shown[0], panel.xaxis), sheet, linewidth=1.1)
        Scale.of(sheet, _DECADES[kind], contrast=40).as_height(panel)
        panel.set_ylabel(label, fontsize="small")
    else:
        _map(sample, sheet, Scale.of(sheet, _DECADES[kind]), label, panel)
    is_doubted = kind == "error" and bool(scene.doubt)
    panel.set_title(title + " (not trusted)" * is_doubted, color="firebrick" if is_doubted else "black")


def _drawn(sample: Sample, column: int, side: XAxis | YAxis) -> Array:
    """Where a column's places lie on the page. A span that is not even gets its own ticks."""
    span, places = sample.spans[column], sample.places[column]
    side.set_label_text(span.axis.name)
    if span.is_even and span.last - span.first > 1e-3 * max(abs(span.first), abs(span.last)):
        return places
    texts = labels(span.at(np.linspace(0, 1, 6 if isinstance(side, YAxis) or not span.is_even else 3)), 5)
    ticks = {text: float(text) for text in texts if span.first <= float(text) <= span.last}
    side.set_ticks(span.share(np.array(list(ticks.values()))), labels=list(ticks))
    return span.share(places)


def _profiles(sample: Sample, name: str, values: Array, is_whole: bool, panel: Axes) -> None:
    """A folded axis is mirrored, unless a part of it was asked for."""
    problem, (column, *later) = sample.bound.problem, sample.ranges[:2]
    x, curves = _drawn(sample, column, panel.xaxis), values.T.reshape(-1, len(values))
    if is_whole and problem.parity and sample.spans[column].is_even:
        parity = problem.parity[problem.components.index(name)]
        x, curves = drawing.core_curve(problem.domain, x, np.isfinite(x), curves, parity)
    chosen = np.unique(np.linspace(0, len(curves) - 1, _CURVES).astype(int))
    for index, time in zip(
        chosen, labels(sample.places[later[0]][chosen], 30) if later else [""], strict=True
    ):
        panel.plot(x, curves[index], label=f"{problem.domain.names[later[0]]} = {time}" if later else name)
    if later:
        panel.legend(fontsize="small")


def _map(sample: Sample, values: Array, scale: Scale, label: str, panel: Axes) -> None:
    first, second = sample.ranges[:2]
    if sample.domain.is_polar and [first, second] == sample.domain.columns("space"):
        radii, angles = (
            sample.spans[c].at(np.linspace(0, 1, 1 + len(sample.places[c]))) for c in (first, second)
        )
        across, up = np.outer(radii, np.cos(angles)), np.outer(radii, np.sin(angles))
        scale.colour(panel, across, up, values, label)
        drawing.label_plane(panel, sample.domain)
    else:
        across, up = _drawn(sample, first, panel.xaxis), _drawn(sample, second, panel.yaxis)
        scale.colour(panel, across, up, values.T, label)


def _far_out(scene: Scene, column: int) -> Sample:
    """Along an unbounded axis as far as the norm sees, at the last time."""
    sample, time = scene.sample, scene.sample.domain.time
    spans = [
        Span(s.axis, *[time.after(time.length)] * 2) if time and s.axis is time else s for s in sample.spans
    ]
    places = [span.centres(8) for span in spans]
    places[column] = spread(spans[column].axis, (np.arange(512) + 0.5) / 512)
    far = Sample.within(sample.bound, spans, places)
    return far.with_error(scene.signed.at) if scene.signed else far


def _tail(far: Sample, kind: Kind, column: int, panel: Axes) -> None:
    """The largest size at each distance. A dot marks where the value of that size is negative."""
    axis, nodes, time = far.domain.axes[column], far.places[column], far.domain.time
    ends = list(drawing.tails(axis, nodes))
    for name, values in list(far.named(kind).items())[:MOST_SHOWN]:
        rows = np.moveaxis(values, column, 0).reshape(len(nodes), -1)
        largest = rows[np.arange(len(nodes)), np.abs(rows).argmax(axis=1)]
        for style, (label, chosen, distances) in zip(("-", "--"), ends, strict=False):
            (line,) = panel.plot(distances, np.abs(largest[chosen]), style, label=f"|{name}| against {label}")
            is_negative = largest[chosen] < 0
            panel.scatter(
                distances[is_negative][::3], -largest[chosen][is_negative][::3], 14, color=line.get_color()
            )
    when = f", {time.name} = {time.after(time.length):.3g}" if time else ""
    across = " or ".join(label for label, *_ in ends)
    panel.set(title=f"tail of the {kind}{when}", xlabel=f"{across} (dots: negative values)")
    panel.legend(fontsize="small")
    drawing.log_log(panel)
