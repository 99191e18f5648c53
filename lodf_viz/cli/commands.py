"""One function per command: it calls the library, and prints or writes the result."""

import gc
from argparse import Namespace
from functools import partial
from itertools import starmap
from typing import Any

from lodf_viz.cli import documents, output, study_summaries, summaries, terminal
from lodf_viz.events import Event, Fail, LoseBus, Scale, Shift, Split, Transfer, Trip
from lodf_viz.model.errors import GridError
from lodf_viz.model.grid import Grid
from lodf_viz.readers import read
from lodf_viz.solver import Solver, write_matrix


def app(arguments: Namespace) -> None:
    grid = None
    if arguments.grid is not None:
        # Solving refuses a bad file now, and not in the browser.
        solver = _solver(arguments)
        grid = solver.grid
        terminal.warn(*summaries.notes(solver.grid, _notes(solver)))
    elif arguments.coords is not None or arguments.snapshot is not None:
        raise GridError("--coords and --snapshot need a grid, as in `lodf-viz my.m --coords buses.csv`.")
    elif arguments.column:
        raise GridError("--column needs a grid, as in `lodf-viz my.xlsx --column Peak=load`.")
    # Modules live for good. Searching them for garbage would take a tenth of the start, and later pause a click.
    gc.disable()
    from lodf_viz.app.serving.waitress_server import serve
    from lodf_viz.report.grid_source import GridSource

    gc.freeze()
    gc.enable()
    options = {"coords": arguments.coords, "snapshot": arguments.snapshot, "columns": dict(arguments.column)}
    source = GridSource.named(arguments.grid, **options) if grid else None
    serve(grid, source, arguments.host, arguments.port, not arguments.no_browser)


def outage(arguments: Namespace) -> None:
    solver = _solver(arguments)
    event = solver.apply(_event(arguments))
    embedding, notes = None, _notes(solver, *event.notes)
    if arguments.faces:
        from lodf_viz.embedding import embed

        with terminal.progress() as progress:
            embedding = embed(solver.grid, automatic=arguments.layout == "auto", progress=progress)
        notes = _notes(solver, *embedding.drawing.notes, *event.notes)
    if arguments.json:
        drawn = documents.drawn_outage(event, embedding) if embedding else documents.outage(event)
        terminal.say_json(drawn | documents.notes(solver.grid, notes))
    else:
        faces = summaries.faces(event, embedding, solver) if embedding else []
        terminal.say(*summaries.outage(event), *faces, *summaries.notes(solver.grid, notes))


def screen(arguments: Namespace) -> None:
    from lodf_viz import studies

    solver = _solver(arguments)
    with terminal.progress() as progress:
        result = studies.screen(
            solver,
            arguments.order,
            arguments.top,
            margin=arguments.margin,
            rank=arguments.rank,
            progress=progress,
        )
    notes = _notes(solver, *result.notes)
    if arguments.json:
        terminal.say_json(result.to_dict() | documents.notes(solver.grid, notes))
    else:
        terminal.say(
            *study_summaries.screening(solver.grid, result, arguments.rank), *summaries.notes(solver.grid, notes)
        )


def cascade(arguments: Namespace) -> None:
    from lodf_viz import studies

    if not (event := _event(arguments)).actions:
        raise GridError("an event is required: LINE, or a flag such as --trip BUS. See `lodf-viz cascade --help`.")
    solver = _solver(arguments)
    with terminal.progress() as progress:
        result = studies.cascade(solver, event, arguments.margin, progress=progress)
    notes = _notes(solver, *result.notes)
    if arguments.json:
        terminal.say_json(result.to_dict() | documents.notes(solver.grid, notes))
    else:
        terminal.say(*study_summaries.cascade(solver.grid, result), *summaries.notes(solver.grid, notes))


def relieve(arguments: Namespace) -> None:
    solver = _solver(arguments)
    event = solver.apply(_event(arguments))
    found = _study(arguments, solver, outage=event, margin=arguments.margin)
    notes = _notes(solver, *event.notes, *found.remedies.notes)
    if arguments.json:
        terminal.say_json(found.remedies.to_dict() | documents.notes(solver.grid, notes))
    else:
        notes = [note for note in notes if note not in study_summaries.headlines(found)]
        terminal.say(*study_summaries.relief(event, found), *summaries.notes(solver.grid, notes))


def matrix(arguments: Namespace) -> None:
    target = output.checked(arguments.output, (".npy", ".csv"), [arguments.grid])
    solver = _solver(arguments)
    with output.unwinding_on_sigterm(), terminal.progress() as progress:
        write_matrix(solver, target, progress, ptdf=arguments.ptdf)
    lines = f"{solver.grid.line_count:,}"
    content = f"{lines} × {lines} LODFs, with a column for each failed line"
    if arguments.ptdf:
        content = f"{lines} × {solver.grid.bus_count:,} PTDFs, with a column for each sending bus"
    terminal.say(f"Wrote {arguments.output}: {content}.", *summaries.notes(solver.grid, _notes(solver)))


def plot(arguments: Namespace) -> None:
    from lodf_viz.embedding import embed
    from lodf_viz.report.exports import EXPORTS, figure
    from lodf_viz.report.exports.export import ExportOptions
    from lodf_viz.report.figure_arguments import as_asked, check_view
    from lodf_viz.report.link import Link
    from lodf_viz.report.resolve import result_of, with_ids, with_suggested_event
    from lodf_viz.scene import DrawnGrid

    check_view(arguments.view)
    target = output.checked(arguments.output, (".html", ".svg", ".pdf", ".png"), [arguments.grid, arguments.coords])
    kind, is_chart = target.suffix.lower()[1:], arguments.view == "decay"
    if is_chart and kind == "html":
        raise GridError("A page has the decay chart beside every view. Leave out --view, or write .svg, .pdf or .png.")
    solver, view = _solver(arguments), "cycle" if is_chart else arguments.view
    event = solver.apply(_event(arguments))
    link, _ = with_ids(Link(event=event.event, view=view, dual=arguments.dual), solver.grid)
    with terminal.progress() as progress:
        drawn = DrawnGrid(embed(solver.grid, automatic=arguments.layout == "auto", progress=progress), solver)
        result = as_asked(result_of(with_suggested_event(link, drawn) if kind == "html" else link, drawn))
        export = EXPORTS["page.html" if kind == "html" else f"figure.{kind}"]
        write = partial(figure.write_chart, kind, both=True) if is_chart else export.write
        content = write(result, ExportOptions(progress=progress))
    output.write(target, content)
    notes = _notes(solver, *drawn.embedding.drawing.notes, *event.notes)
    if kind == "html":
        notes += summaries.page_limit(solver.grid)
    terminal.say(f"Wrote {arguments.output}.", *summaries.notes(solver.grid, notes))


def convert(arguments: Namespace) -> None:
    from lodf_viz import writers

    target = output.checked(arguments.output, [*writers.WRITERS], [arguments.grid, arguments.coords])
    grid = _grid(arguments)
    content, lost = writers.encode(grid, target.name)
    output.write(target, content)
    terminal.say(f"Wrote {arguments.output}.", *summaries.notes(grid, grid.notes, lost))


def info(arguments: Namespace) -> None:
    solver = _solver(arguments)
    facts, notes = documents.info(solver), _notes(solver)
    if arguments.json:
        terminal.say_json(facts | documents.notes(solver.grid, notes))
    else:
        terminal.say(*summaries.info(solver, facts), *summaries.notes(solver.grid, notes))


def course(arguments: Namespace) -> None:
    from lodf_viz.cli.course import write_course

    write_course(arguments)


def _study(arguments: Namespace, solver: Solver, **taken: Any) -> Any:
    """The outcome of the study that the command is named after. Its declared parameters are the command's flags."""
    from lodf_viz.report.parameters import declared
    from lodf_viz.report.studies import STUDIES

    study = STUDIES[arguments.command]
    flags = {name: getattr(arguments, name) for name in declared(study) if hasattr(arguments, name)}
    with terminal.progress() as progress:
        return study(**flags, **taken).compute(solver, progress)


def _grid(arguments: Namespace) -> Grid:
    coords, columns = getattr(arguments, "coords", None), dict(arguments.column) or None
    return read(arguments.grid, coords, snapshot=arguments.snapshot, columns=columns)


def _solver(arguments: Namespace) -> Solver:
    return Solver(_grid(arguments))


def _event(arguments: Namespace) -> Event:
    actions = [
        *map(Fail, arguments.lines),
        *starmap(Scale, arguments.scale),
        *starmap(Shift, arguments.shift),
        *map(Trip, arguments.trip),
        *map(LoseBus, arguments.lose_bus),
        *starmap(Split, arguments.split),
        *starmap(Transfer, arguments.transfer),
    ]
    return sum(map(Event.parse, arguments.event), Event(actions, balance=arguments.balance))


def _notes(solver: Solver, *others: str) -> list[str]:
    return list(dict.fromkeys([*solver.grid.notes, *solver.notes, *others]))
