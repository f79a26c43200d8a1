"""The real server, which stops checking after a few declarations until it is told to go on, and reports at once.

Tests of what happens while it is busy then need no project that is slow enough.
"""

import sys
import time

from mlctt.lsp import publisher, work_done
from mlctt.lsp.features import all_features
from mlctt.lsp.features.status import StatusParams
from mlctt.lsp.server import serve
from mlctt.workspace import scheduler

FREE_CHECKS = 20


def features():
    step, is_open = scheduler.Scheduler.step, []

    def gated_step(self, poll):
        if is_open or self.projects.checked_count < FREE_CHECKS or not self.edits_checked:
            return step(self, poll)
        time.sleep(0.001)
        poll()
        return True

    scheduler.Scheduler.step = gated_step
    scheduler.STEP_SECONDS = publisher.PARTIAL_INTERVAL = work_done.DELAY = 0
    registry = all_features()
    registry.request("test/goOn", lambda *_: is_open.append(True), StatusParams)
    return registry


if __name__ == "__main__":
    sys.exit(serve(features))
