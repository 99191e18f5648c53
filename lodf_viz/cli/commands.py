"""One function per command, apart from those of the studies. It calls the library, and prints or writes the result."""

import gc
from argparse import Namespace
from functools import partial

from lodf_viz.cli import documents, output, summaries, terminal
from lodf_viz.cli.inputs import all_notes, read_event, read_grid, read_solver
from lodf_viz.model.errors import GridError
from lodf_viz.solver import write_matrix


def app(arguments: Namespace) -> None:
    grid = None
    if arguments.grid is not None:
        # Solving refuses a bad file now, and not in the browser.
        solver = read_solver(arguments)
        grid = solver.grid
        terminal.warn(*summaries.notes(solver.grid, all_notes(solver)))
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
    solver = read_solver(arguments)
    event = solver.apply(read_event(arguments))
    embedding, notes = None, all_notes(solver, *event.notes)
    if arguments.faces:
        from lodf_viz.embedding import embed

        with terminal.progress() as progress:
            embedding = embed(solver.grid, automatic=arguments.layout == "auto", progress=progress)
        notes = all_notes(solver, *embedding.drawing.notes, *event.notes)
    if arguments.json:
        drawn = documents.drawn_outage(event, embedding) if embedding else documents.outage(event)
        terminal.say_json(drawn | documents.notes(solver.grid, notes))
    else:
        faces = summaries.faces(event, embedding, solver) if embedding else []
        terminal.say(*summaries.outage(event), *faces, *summaries.notes(solver.grid, notes))


def matrix(arguments: Namespace) -> None:
    target = output.checked(arguments.output, (".npy", ".csv"), [arguments.grid])
    solver = read_solver(arguments)
    with output.unwinding_on_sigterm(), terminal.progress() as progress:
        write_matrix(solver, target, progress, ptdf=arguments.ptdf)
    lines = f"{solver.grid.line_count:,}"
    content = f"{lines} × {lines} LODFs, with a column for each failed line"
    if arguments.ptdf:
        content = f"{lines} × {solver.grid.bus_count:,} PTDFs, with a column for each sending bus"
    terminal.say(f"Wrote {arguments.output}: {content}.", *summaries.notes(solver.grid, all_notes(solver)))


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
    solver, view = read_solver(arguments), "cycle" if is_chart else arguments.view
    event = solver.apply(read_event(arguments))
    link, _ = with_ids(Link(event=event.event, view=view, dual=arguments.dual), solver.grid)
    with terminal.progress() as progress:
        drawn = DrawnGrid(embed(solver.grid, automatic=arguments.layout == "auto", progress=progress), solver)
        result = as_asked(result_of(with_suggested_event(link, drawn) if kind == "html" else link, drawn))
        export = EXPORTS["page.html" if kind == "html" else f"figure.{kind}"]
        write = partial(figure.write_chart, kind, both=True) if is_chart else export.write
        content = write(result, ExportOptions(progress=progress))
    output.write(target, content)
    notes = all_notes(solver, *drawn.embedding.drawing.notes, *event.notes)
    if kind == "html":
        notes += summaries.page_limit(solver.grid)
    terminal.say(f"Wrote {arguments.output}.", *summaries.notes(solver.grid, notes))


def convert(arguments: Namespace) -> None:
    from lodf_viz import writers

    target = output.checked(arguments.output, [*writers.WRITERS], [arguments.grid, arguments.coords])
    grid = read_grid(arguments)
    content, lost = writers.encode(grid, target.name)
    output.write(target, content)
    terminal.say(f"Wrote {arguments.output}.", *summaries.notes(grid, grid.notes, lost))


def info(arguments: Namespace) -> None:
    solver = read_solver(arguments)
    facts, notes = documents.info(solver), all_notes(solver)
    if arguments.json:
        terminal.say_json(facts | documents.notes(solver.grid, notes))
    else:
        terminal.say(*summaries.info(solver, facts), *summaries.notes(solver.grid, notes))


def course(arguments: Namespace) -> None:
    from lodf_viz.cli.course import write_course

    write_course(arguments)
