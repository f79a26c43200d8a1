"""`mlctt/goals`"""

import attrs
from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from mlctt.ide.goals import ClauseView, clause_views, goals_at, open_goals_at
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request
from mlctt.report.declarations import Goal
from mlctt.workspace.engine.findings import assumption_json, goal_json
from mlctt.workspace.engine.project import project_of
from mlctt.workspace.engine.units import Unit
from mlctt.workspace.files.text import Text


@attrs.frozen
class GoalsParams:
    text_document: types.TextDocumentIdentifier
    position: types.Position | None = None


def register(registry: Registry) -> None:
    registry.request("mlctt/goals", goals, GoalsParams, outlives_edits=lambda params: params.position is None)


def goals(request: Request, params: GoalsParams) -> dict[str, object]:
    uri, workspace = params.text_document.uri, request.workspace
    key = request.key(uri)
    version = request.session.documents.version(key)
    if params.position is None and (version is not None or workspace.text(key) is not None):
        request.wait_until(lambda: workspace.is_checked(key) or workspace.text(key) is None)
    unit = workspace.unit(key, request.poll)
    if unit is None and version is None:
        raise JsonRpcInvalidParams(f"{uri} is neither open nor part of an open document's project.")
    if unit is None:
        return {"version": version, "goals": []}
    if params.position is None:
        project_of(unit).check_unit(unit, request.poll)
        request.session.publisher.publish()
        found = workspace.goals(key)
    else:
        found = goals_at(unit, request.offset(unit, params.position), request.poll)
        state = [] if found else open_goals_at(unit, request.offset(unit, params.position), request.poll)
        if state:
            return {
                "version": version,
                "goals": [_convert(request, unit.text, it, None) | {"open": True} for it in state],
            }
    views = _views(request, unit, found)
    return {"version": version, "goals": [_convert(request, unit.text, goal, views.get(goal.start)) for goal in found]}


def _views(request: Request, unit: Unit, found: list[Goal]) -> dict[int, ClauseView]:
    items = dict.fromkeys(item for goal in found if (item := unit.item_at(goal.start)) is not None)
    return {item.start + start: view for item in items for start, view in clause_views(item, request.poll).items()}


def _convert(request: Request, text: Text, goal: Goal, view: ClauseView | None) -> dict[str, object]:
    fields = goal_json(goal, request.client.json_range(text, goal.start, goal.end))
    if view is not None:
        fields["given"] = [assumption_json(entry) for entry in view.given]
        fields["wanted"] = [{"name": name, "type": type} for name, type in view.wanted]
    return fields
