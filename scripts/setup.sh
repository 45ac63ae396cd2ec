# Sourced by the other scripts. Installs only what is missing, and reports on standard error.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
venv=$root/.venv
GL_PACKAGES=(libegl1 libegl-mesa0 libgl1 libgl1-mesa-dri libglx-mesa0)

# Elsewhere than Debian and its kin, `fieldlight doctor` names what is missing.
debian_packages() {
    command -v apt-get >/dev/null || return 0
    local package missing=() as_root=()
    for package in "$@"; do
        dpkg-query -W -f '${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    echo "Installing ${missing[*]}" >&2
    [ "$(id -u)" = 0 ] || as_root=(sudo)
    {
        "${as_root[@]}" apt-get update -qq &&
            "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "${missing[@]}"
    } >&2 </dev/null || echo "Could not install them. As root, run: apt-get install ${missing[*]}" >&2
}

find_python() {
    local candidate
    for candidate in python3 python3.14 python3.13 python3.12 python3.11; do
        if "$candidate" -c 'import sys; sys.exit(sys.version_info < (3, 11))' 2>/dev/null; then
            echo "$candidate"
            return
        fi
    done
    return 1
}

# moderngl has no wheel for Linux but on x86-64, so pip builds it from C++. It builds glcontext too for a Python that
# is newer than its wheels, and that needs the headers of X11, EGL and OpenGL.
build_tools() {
    [ "$(uname -s)" = Linux ] && [ "$(uname -m)" != x86_64 ] || return 0
    local headers
    headers=$("$venv/bin/python" -c '
import os, sys, sysconfig
if not os.path.exists(sysconfig.get_path("include") + "/Python.h"):
    print("python%d.%d-dev" % sys.version_info[:2])')
    debian_packages g++ libx11-dev libegl-dev libgl-dev ${headers:+"$headers"}
    command -v c++ >/dev/null ||
        echo "On $(uname -m), moderngl is built from source. Install a C++ compiler and Python's headers first." >&2
}

# The argument names the extras, as in "[test]", or is empty.
python_environment() {
    local python stamp=$venv/installed$1
    if [ ! -x "$venv/bin/pip" ]; then
        find_python >/dev/null || debian_packages python3
        python=$(find_python) || { echo "fieldlight needs Python 3.11 or later. Install it first." >&2; exit 2; }
        "$python" -c 'import ensurepip' 2>/dev/null || debian_packages python3-venv
        "$python" -m venv "$venv" >&2
    fi
    if ! cmp -s "$root/pyproject.toml" "$stamp"; then
        build_tools
        echo "Installing fieldlight$1 into $venv" >&2
        # The newest OpenCV has no wheel for macOS 14. An older wheel serves, and spares a long build.
        "$venv/bin/pip" install --quiet --disable-pip-version-check --prefer-binary --editable "$root$1" >&2 </dev/null
        cp "$root/pyproject.toml" "$stamp"
        # pip does this for every install but an editable one.
        "$venv/bin/python" -m compileall -q "$root/app" >&2
    fi
}
