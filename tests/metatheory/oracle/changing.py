"""One-place changes of a correct proof."""

import re

_CHANGES = [
    (r"(?m)^\S+ : .*(\n[ \t]+.*)*\n", [""]),  # Drop a case.
    (r"\^\d", ["", "^1", "^2"]),
    (r"\[\]", [""]),
    (r"(?<=\{)\w+(?= :)", [r"\g<0>^1", r"\g<0>^2"]),
    (r"\btm\b(?= ->)", ["tm[]"]),
    (r"\b([A-Z]\w*'*) ([A-Z]\w*'*)", [r"\2 \1", r"\1 \1", r"\2 \2"]),
    (r"(?<=%worlds \()[^)]*", [""]),
    (r"(?<=%worlds \()[\w-]+ \| | \| [\w-]+(?=\))", [""]),
    (r"(?m)(?<=\}) \{[^{}]*\}(?=\.$)", [""]),  # Shorten a block.
    (r"\s*<- [^<.]*(?=\.\n|<-)", [""]),  # Drop a premise.
]


def changes(text):
    text = re.sub(r"(?m)^% .*\n", "", text)
    return list(
        dict.fromkeys(
            text[: found.start()] + found.expand(replacement) + text[found.end() :]
            for pattern, replacements in _CHANGES
            for found in re.finditer(pattern, text)
            for replacement in replacements
        )
    )
