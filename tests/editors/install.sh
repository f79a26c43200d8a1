#!/usr/bin/env bash
# Installs what tests/editors needs, on Debian, outside the checkout. Running it again installs only what changed.
#
# Needs micromamba, and as `python3` (or $PYTHON) the Python version that runs pytest.
# The tools go to $MLCTT_EDITOR_TOOLS, by default mlctt-editor-tests in the user's cache folder.
set -euo pipefail

extension=$(cd "$(dirname "$0")/../../vscode-extension" && pwd)
tools=${MLCTT_EDITOR_TOOLS:-${XDG_CACHE_HOME:-$HOME/.cache}/mlctt-editor-tests}
python=${PYTHON:-python3}

code_server=code-server@4.139.1 # VS Code served to a browser. It needs Node 24.
python_packages="playwright==1.66.1 pynvim==0.6.0 uv==0.13.15"

if ! command -v micromamba >/dev/null; then
    echo "The editors come from conda-forge: install micromamba first." >&2
    exit 1
fi

install_system_packages() {
    local missing=() package sudo=
    for package in chromium fonts-dejavu-core iproute2 tmux util-linux; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    [ "$(id -u)" -eq 0 ] || sudo=sudo
    $sudo apt-get update -qq
    $sudo env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

install_from_conda_forge() {
    micromamba create --quiet --yes --prefix "$PWD/env" --override-channels --channel conda-forge "$1"
}

install_vscode() {
    echo '{"private": true}' >package.json
    npm install --save-exact --ignore-scripts --no-audit --no-fund --loglevel=error "$code_server"
    cd node_modules/code-server/lib/vscode
    npm install --omit=dev --ignore-scripts --no-audit --no-fund --loglevel=error
    rm -rf extensions/copilot extensions/microsoft-authentication # these two call outside services
}

install_python() {
    "$python" -m venv .
    bin/pip install --quiet --disable-pip-version-check $python_packages
}

# What the extension's installer fetches, for a test that has no network.
install_wheels() {
    xargs "$tools/python/bin/pip" download --quiet --disable-pip-version-check <<<"$1"
}

server_requirements() {
    "$python" -c 'import sys, tomllib
file = tomllib.load(sys.stdin.buffer)
print(*file["build-system"]["requires"], *file["project"]["dependencies"])' <"$extension/../pyproject.toml"
}

install_extension() {
    cp "$extension"/{package.json,package-lock.json,.npmrc} .
    npm ci --no-audit --no-fund --loglevel=error
}

# `provide NAME KEY INSTALLER` runs `INSTALLER KEY` in an empty folder, unless that has already succeeded there.
provide() {
    local folder=$tools/$1 key=$2
    [ "$(cat "$folder/installed" 2>/dev/null)" != "$key" ] || return 0
    echo "Installing $folder"
    rm -rf "$folder"
    mkdir -p "$folder"
    (cd "$folder"; "$3" "$key")
    echo "$key" >"$folder/installed"
}

install_system_packages
provide neovim nvim=0.12.2 install_from_conda_forge
provide oldest-neovim nvim=0.11.7 install_from_conda_forge
provide emacs emacs=30.2 install_from_conda_forge
provide helix helix=25.07.1 install_from_conda_forge
provide node nodejs=24.16.0 install_from_conda_forge
provide python "$("$python" --version) $python_packages" install_python
provide wheels "$(server_requirements)" install_wheels

export PATH=$tools/node/env/bin:$PATH
provide vscode "$code_server" install_vscode
provide extension "$(sha256sum <"$extension/package-lock.json")" install_extension
echo "The editor tests' tools are in $tools"
