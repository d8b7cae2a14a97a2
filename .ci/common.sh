# What .ci/run and .ci/platforms share.

step() {
    echo "[${SECONDS} s] $*"
    "$@"
}

# Installs the Debian packages that are missing.
install_packages() {
    local packages=("$@") as_root=(env DEBIAN_FRONTEND=noninteractive)
    python3 -c "import ensurepip" 2>/dev/null || packages+=(python3-venv)
    dpkg -s "${packages[@]}" >/dev/null 2>&1 && return
    [ "$(id -u)" = 0 ] || as_root=(sudo "${as_root[@]}")
    step "${as_root[@]}" apt-get update -qq
    step "${as_root[@]}" apt-get install -y -qq --no-install-recommends "${packages[@]}"
}
