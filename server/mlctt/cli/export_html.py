"""`mlctt export --html`"""

import os
import sys

from mlctt.cli import text_report
from mlctt.cli.exits import USAGE_ERROR
from mlctt.cli.terminal import Palette, ProgressBar, complain, one_line
from mlctt.report.declarations import counted
from mlctt.site.export import export_site
from mlctt.site.folder import Folder, Occupied
from mlctt.site.theorems import front_name
from mlctt.workspace import runtime
from mlctt.workspace.files.targets import UnreadablePath
from mlctt.workspace.parallel import default_jobs


def run(folder: str, path: str) -> int:
    """A development with errors or holes gets its site too, which shows them."""
    runtime.tune_gc(short_lived=True)
    if not folder or (os.path.lexists(folder) and not os.path.isdir(folder)):
        complain(f"'{folder}' is not a folder. The site's folder comes first: mlctt export --html FOLDER PATH")
        return USAGE_ERROR
    try:
        with ProgressBar(sys.stderr) as bar, Folder(folder) as destination:
            exported = runtime.run_deep(lambda: export_site(destination, path, default_jobs(), bar.show))
    except UnreadablePath as error:
        complain(str(error))
        return USAGE_ERROR
    except Occupied as error:
        first, *others = error.names
        more = f" (and {len(others)} more)" if others else ""
        complain(
            f"nothing was written: {os.path.join(folder, first)}{more} is in the way, and is not as an export left it. "
            "Move it, or name another folder"
        )
        return USAGE_ERROR
    print(*text_report.summary(exported.reports, Palette.for_stream(sys.stdout, "auto")), sep="\n")
    print(one_line(f"Wrote {counted(exported.pages, 'page')} of source. Open {os.path.join(folder, front_name(1))}"))
    return 0
