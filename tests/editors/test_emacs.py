"""Real Emacs, set up as the manual says."""

import json
import subprocess

import pytest

from tests.editors.programs import PROGRAM
from tests.editors.tools import PATIENCE_SECONDS, environment, from_conda_forge, set_up_in_manual

# Batch mode has no idle timers, so what they would do is done while waiting.
HELPERS = f"""
(require 'eglot)
(defun sees (read part)
  (let ((deadline (+ (float-time) {PATIENCE_SECONDS})))
    (while (not (string-search part (format "%S" (funcall read))))
      (when (> (float-time) deadline) (error "Gave up waiting for %s; last seen: %S" part (funcall read)))
      (eglot--signal-textDocument/didChange)
      (flymake-start)
      (accept-process-output nil 0.05))))
(defun diagnostics () (mapcar #'flymake-diagnostic-text (flymake-diagnostics)))
(defun messages () (with-current-buffer "*Messages*" (buffer-string)))
(defun visit (name)
  (find-file name)
  (unless (eglot-current-server) (apply #'eglot (eglot--guess-contact))))
(defun act-at (needle title)
  (goto-char (point-max))
  (search-backward needle)
  (eglot-execute (eglot-current-server)
                 (seq-find (lambda (action) (string-prefix-p title (plist-get action :title)))
                           (eglot-code-actions (point) (point)))))
"""
TWO_DIRECTIVES = "%mode r +X.\n%total X (r X)."
COMMENT_COMMANDS = [
    ("%mode r +X.", "(comment-line 1)", "% %mode r +X."),
    ("% %mode r +X.", "(comment-line 1)", "%mode r +X."),
    ("% text\n%% more", "(comment-line 2)", "text\nmore"),
    ("% text\n%mode r +X.", "(comment-line 2)", "% % text\n% %mode r +X."),
    (TWO_DIRECTIVES, "(delete-indentation t)", "%mode r +X. %total X (r X)."),
    (TWO_DIRECTIVES, "(fill-region (point-min) (point-max))", "%mode r +X.  %total X (r X)."),
    ("% a\n% b\n%mode r +X.", "(fill-paragraph)", "% a b\n%mode r +X."),
    ("%mode r +X.", "(end-of-line) (default-indent-new-line)", "%mode r +X.\n"),
]


@pytest.fixture
def emacs(tmp_path, examples):
    def run(script):
        (tmp_path / "test.el").write_text(set_up_in_manual("elisp") + HELPERS + script)
        command = [from_conda_forge("emacs", "emacs"), "-Q", "--batch", "-l", tmp_path / "test.el"]
        result = subprocess.run(
            command, cwd=examples, env=environment(tmp_path / "home"), capture_output=True, text=True
        )
        assert result.returncode == 0, result.stderr
        return result.stdout

    return run


@pytest.mark.parametrize("mode", ["mlf-mode", "twelf-source-mode"])
def test_comment_commands_leave_directives_whole(emacs, mode):
    script = "".join(
        f"(with-temp-buffer ({mode}) (insert {json.dumps(before)}) (goto-char 1) {command}"
        ' (princ (buffer-string)) (princ "|"))'
        for before, command, _ in COMMENT_COMMANDS
    )
    assert emacs(script).split("|")[:-1] == [after for _, _, after in COMMENT_COMMANDS]


def test_goals_errors_actions_and_queries(emacs):
    text = emacs("""
        (visit "arithmetic.elf")
        (act-at "%query" "Run query")
        (sees #'messages "N = s (s z)")
        (visit "holes.mlf")
        (sees #'diagnostics "nd (p x y)")
        (act-at "?Y" "Fill")
        (goto-char (point-max))
        (insert "bad : nd nothing.")
        (sees #'diagnostics "nothing")
        (princ (buffer-string))""")
    assert "someI a (impI" in text


def test_a_beluga_file_has_goals_and_comments(emacs, examples):
    (examples / "depth.bel").write_text(PROGRAM)
    text = emacs("""
        (visit "depth.bel")
        (sees #'diagnostics "[|- nat]")
        (comment-line 1)
        (search-forward "% The")
        (comment-line 1)
        (princ (buffer-string))""")
    assert text.startswith("% LF nat") and "\nThe binders" in text
