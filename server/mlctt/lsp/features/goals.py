"""`mlctt/goals`"""

from dataclasses import asdict

import attrs
from lsprotocol import types
from pygls.exceptions import JsonRpcInvalidParams

from mlctt.ide.goals import goals_at
from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request
from mlctt.report.declarations import Goal
from mlctt.workspace.engine.project import project_of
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
    return {"version": version, "goals": [_convert(request, unit.text, goal) for goal in found]}


def _convert(request: Request, text: Text, goal: Goal) -> dict[str, object]:
    return {
        "name": goal.name,
        "level": goal.level,
        "type": goal.type,
        "solution": goal.solution,
        "declaration": goal.declaration,
        "constraints": goal.constraints,
        "range": request.client.json_range(text, goal.start, goal.end),
        "context": [{"name": entry.name, "level": entry.level, "type": entry.type} for entry in goal.context],
        "hidden": [asdict(entry) for entry in goal.hidden],
    }
