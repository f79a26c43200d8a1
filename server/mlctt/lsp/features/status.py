"""`mlctt/status`: how far checking is, for scripts and health checks."""

import attrs

from mlctt.lsp.registry import Registry
from mlctt.lsp.request import Request
from mlctt.workspace import runtime


@attrs.frozen
class StatusParams:
    wait: bool = False


def register(registry: Registry) -> None:
    registry.request("mlctt/status", status, StatusParams)


def status(request: Request, params: StatusParams) -> dict[str, object]:
    if params.wait:
        request.wait_until(lambda: False)
    workspace = request.workspace
    done, total = workspace.scheduler.progress()
    return {
        "checking": request.session.worker.checking,
        "done": done,
        "total": total,
        "checks": workspace.projects.checked_count,
        "documents": len(request.session.documents.by_uri),
        "projects": len(workspace.projects.by_root),
        "compiled": runtime.is_compiled(),
    }
