"""The Dash callbacks of the dialog on columns. The answers so far live in the page, as its ``draft``."""

from dataclasses import replace
from typing import Any

from dash import ALL, Dash, Input, Output, State, ctx, html, no_update

from lodf_viz.app import column_dialog
from lodf_viz.app.components import components
from lodf_viz.app.file_list import file_list
from lodf_viz.app.serving.upload_folder import Upload, fetch, store
from lodf_viz.app.serving.upload_reading import look_at
from lodf_viz.model.errors import GridError

#: The upload's name, and the answers that replace its own, if any were given.
Draft = dict[str, Any]


def connect(app: Dash) -> None:
    draft = ("columns-draft", "data")
    app.callback(
        Output("columns-files", "children"),
        Output("columns-tables", "children"),
        Output("columns-outcome", "children"),
        Output("columns-open", "disabled"),
        Output("columns-shown", "data"),
        Input(*draft),
        prevent_initial_call=True,
    )(_show)
    known = (State(*draft), State("columns-shown", "data"))
    choices = Input({"about": ALL, "table": ALL, "column": ALL}, "value")
    app.callback(Output(*draft), choices, *known, prevent_initial_call=True)(_answer)
    opened = Output("columns-opened", "data")
    app.callback(opened, Input("columns-open", "n_clicks"), *known, prevent_initial_call=True)(_store)
    tell_page = "(detail) => { dispatchEvent(new CustomEvent('columns-answered', { detail })); }"
    app.clientside_callback(tell_page, Input("columns-opened", "data"), prevent_initial_call=True)


def _upload_of(draft: Draft) -> Upload:
    upload = fetch(str(draft["upload"]))
    answers = {str(key): str(answer) for key, answer in draft.get("columns", {}).items()}
    return replace(upload, columns={**upload.columns, **answers})


def _show(draft: Draft) -> tuple[Any, ...]:
    try:
        upload = _upload_of(draft)
        found = look_at(upload)
    except GridError as error:
        return [], [], html.P(str(error), className="callout wrong"), True, []
    files = components(file_list(str(draft["upload"]), upload.files, upload.example))
    outcome = components(column_dialog.outcome(found))
    shown = [{"key": table.key, "kind": table.kind, "columns": [*map(vars, table.columns)]} for table in found.tables]
    # An answer that is refused ends the reading early. The choices stay, so that it can be taken back.
    if not found.grid and draft.get("columns") and not any(column.role for t in found.tables for column in t.columns):
        return files, no_update, outcome, True, no_update
    return files, components(column_dialog.tables(found)), outcome, not found.grid, shown


def _answer(_: list[str | None], draft: Draft, shown: list[dict[str, Any]]) -> Any:
    """A choice that differs from what was shown is an answer."""
    from lodf_viz.readers.tables.roles import answer

    answers = {}
    for choice in ctx.inputs_list[0]:
        about, value, table = choice["id"]["about"], choice.get("value"), shown[choice["id"]["table"]]
        column = table["columns"][choice["id"]["column"]]
        if about == "kind" and value not in (None, table["kind"]):
            answers[table["key"]] = value
        elif about == "role" and value not in (None, column["role"]):
            answers[column["key"]] = value
        elif about == "unit" and value not in (None, column["unit"]):
            answers[column["key"]] = answer(column["role"], value)
    return draft | {"columns": draft.get("columns", {}) | answers} if answers else no_update


def _store(clicks: int, draft: Draft, shown: list[dict[str, Any]]) -> dict[str, Any]:
    """Opening the grid confirms the doubtful guesses: the user has seen them."""
    from lodf_viz.readers.tables.roles import answer

    guesses = (column for table in shown for column in table["columns"] if column["is_doubtful"] and column["role"])
    confirmed = {column["key"]: answer(column["role"], column["unit"]) for column in guesses}
    try:
        return {"grid": store(_upload_of(draft | {"columns": confirmed | draft.get("columns", {})})), "clicks": clicks}
    except GridError as error:
        return {"error": str(error), "clicks": clicks}
