"""The real server, whose searches and checks of the metatheory last until the test lets them go.

The first argument is a folder. A search leaves a file there that is named after its process, and waits for `go`.
A check of the metatheory polls for as long as `hold` is there, and adds a line to `checks` each time that it starts so.
"""

import os
import sys
import time
from pathlib import Path

from mlctt.ide import searches
from mlctt.lsp.server import serve
from mlctt.workspace.scheduler import Scheduler

FOLDER = Path(sys.argv[1])


def held_search(search):
    def held(*arguments):
        (FOLDER / f"search-{os.getpid()}").touch()
        while not (FOLDER / "go").exists():
            arguments[-2]()
            time.sleep(0.005)
        return search(*arguments)

    return held


def held_check(verify_some):
    def held(scheduler, deadline, poll):
        def slow_poll():
            poll()
            if (FOLDER / "hold").exists() and any(project.verifier.is_running for project in scheduler.projects):
                with (FOLDER / "checks").open("a") as log:
                    log.write("started\n")
                while (FOLDER / "hold").exists():
                    time.sleep(0.001)
                    poll()

        return verify_some(scheduler, deadline, slow_poll)

    return held


if __name__ == "__main__":
    for name in ("proof", "term", "solutions"):
        setattr(searches, name, held_search(getattr(searches, name)))
    Scheduler._verify_some = held_check(Scheduler._verify_some)
    sys.exit(serve())
