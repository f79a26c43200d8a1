"""`mlctt export --twelf` and `--proofs`"""

import os
import sys
from typing import Any, Final

from mlctt.cli import text_report
from mlctt.cli.exits import USAGE_ERROR
from mlctt.cli.terminal import Palette, ProgressBar, complain, write_data
from mlctt.core.clauses.certificates import Statement
from mlctt.core.errors import LimitError
from mlctt.metatheory.certifying.certify import Certificate
from mlctt.printing.proofs_export import ProofWriter
from mlctt.printing.twelf_export import export
from mlctt.report.declarations import OK, Options
from mlctt.report.theorems import PROVED, TRUSTED
from mlctt.signature.scope import Entry
from mlctt.workspace import runtime
from mlctt.workspace.batch import report_on
from mlctt.workspace.engine.project import Project
from mlctt.workspace.files.documents import Documents
from mlctt.workspace.files.targets import UnreadablePath, find_targets
from mlctt.workspace.parallel import check_in_parallel

REFUSED: Final = 1


def run(path: str, proofs: bool = False) -> int:
    """Standard output gets the whole export or nothing."""
    runtime.tune_gc(short_lived=True)
    try:
        project = _loaded_project(path, Options(metatheory=proofs, keeps_certificates=proofs))
    except UnreadablePath as error:
        return _fail(USAGE_ERROR, str(error))
    if project.plan.has_programs and not proofs:
        return _fail(USAGE_ERROR, f"cannot export {path}: it is in Beluga's notation, and Twelf has no programs")
    with ProgressBar(sys.stderr) as bar:
        check_in_parallel(project, 1, bar.show)  # One process and no cache: results from elsewhere have no terms.
    reports = report_on(project)
    evidence = _evidence(project)
    if proofs:
        is_unfinished = any(isinstance(each, Entry) and not each.complete for each in evidence)
    else:
        is_unfinished = any(report.goals or any(row.status != OK for row in report.declared) for report in reports)
    if is_unfinished or any(report.errors for report in reports):
        print(text_report.render(reports, Palette.for_stream(sys.stderr, "auto")), file=sys.stderr)
        return _fail(REFUSED, f"cannot export {path}: it has errors, holes or declarations that are not ok")
    try:
        lines = _proofs(evidence) if proofs else export([entry.constant for entry in evidence])
    except LimitError as error:
        return _fail(REFUSED, f"cannot export {path}: {error}")
    write_data(f"{line}\n" for line in lines)
    rows = [row for report in reports for row in report.theorems]
    left_out = [row.name for row in rows if row.status not in (PROVED, TRUSTED)]
    listed = [each for each in evidence if isinstance(each, tuple) and each[0] in ("assume", "theorem")]
    assumed = {it.name for row, it in listed if row == "assume"} - {it.name for row, it in listed if row == "theorem"}
    assumed -= {row.name for row in rows if row.status != PROVED}
    if lost := [row.name for row in rows if row.name in assumed]:
        complain(f"internal error: no certificate was found again, so the export only assumes {', '.join(lost)}")
    if left_out:
        complain(f"not proved, and so not in the export: {', '.join(left_out)}")
    return REFUSED if lost or left_out else 0


def _loaded_project(path: str, options: Options) -> Project:
    if os.path.isdir(path):
        raise UnreadablePath(f"{path} is a folder: name one source file or one .cfg")
    documents = Documents()
    [target] = find_targets([path], documents)
    project = Project(target.root, documents, options, target.until)
    project.load(runtime.never)
    return project


def _evidence(project: Project) -> list[Any]:
    """In load order: each entry of the signature, and each certificate as the name of its row and its fields."""
    found: list[object] = []
    certificates = project.verifier.certificates(runtime.never) if project.options.keeps_certificates else {}
    items = [item for unit in project.checker.units for item in unit.items]
    for item in items:
        checked = project.checker.settle_with_terms(item, runtime.never).checked
        if checked is not None and item.unit.notation.has_programs and project.options.keeps_certificates:
            found += checked.evidence
        elif checked is not None:
            found += [symbol.entry for _, symbol in checked.exports if symbol.entry.is_lf()]
        found += [each for certificate in certificates.get(item, []) for each in _entries(certificate)]
    # The clauses of a `%prove` come last, since no other proof has seen them.
    for item in [item for item in items if project.options.keeps_certificates and project.is_established(item)]:
        *before, last = project.verifier.found_proof(item, runtime.never)
        found += [*before, *([] if isinstance(last, Entry) else _entries(last))]
    return [each for each in found if not isinstance(each, Entry) or each.constant is not None]


def _entries(certificate: Certificate) -> list[object]:
    """The name of a lemma, such as `%reduces plus`, has a blank."""
    if isinstance(certificate, Statement):
        return [("assume", certificate)]
    return [certificate, *[("theorem", it) for it in certificate.statements if " " not in it.name]]


def _proofs(evidence: list[Any]) -> list[str]:
    writer = ProofWriter()
    for each in evidence:
        writer.add(each.constant if isinstance(each, Entry) else each)
    return writer.finish()


def _fail(status: int, message: str) -> int:
    complain(message)
    return status
