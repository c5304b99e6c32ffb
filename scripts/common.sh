# shellcheck shell=bash
# What the scripts share. Nothing here reads standard input or writes standard output.

root=$(cd "$(dirname "$(readlink -f "${BASH_SOURCE[0]}")")/.." && pwd)
# Debian's modules belong to Debian's Python, whatever else is on the PATH.
export python=/usr/bin/python3

# install_packages STAGE...
install_packages() {
    command -v dpkg-query >/dev/null || return 0 # not Debian: CMake will say what is missing
    local stage wanted=() missing=() package installed as_root=()
    for stage in "$@"; do
        mapfile -t -O "${#wanted[@]}" wanted < <(sed -n "s/^$stage //p" "$root/scripts/packages.txt" | tr ' ' '\n')
    done
    installed=$(dpkg-query -W -f '${Package} ${db:Status-Status}\n' "${wanted[@]}" 2>/dev/null || true)
    for package in "${wanted[@]}"; do
        [[ $'\n'$installed == *$'\n'"$package installed"* ]] || missing+=("$package")
    done
    ((${#missing[@]} > 0)) || return 0
    echo "Installing ${missing[*]}" >&2
    ((EUID == 0)) || as_root=(sudo)
    {
        "${as_root[@]}" apt-get update -qq || true # an old index may still do
        "${as_root[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
    } </dev/null >&2
}

# Reads a build's lines. On a terminal it counts the steps in one line, which it clears at the end.
show_progress() {
    local line is_shown=""
    while read -r line; do
        [[ -t 2 && $line =~ ^\[([0-9]+)/([0-9]+)\]\ (Building|Linking) ]] || continue
        printf '\r\033[KBuilding: step %d of %d' "${BASH_REMATCH[1]}" "${BASH_REMATCH[2]}" >&2
        is_shown=yes
    done
    [[ -z $is_shown ]] || printf '\r\033[K' >&2
}

# The first source of Debian's main archive in this machine's own apt settings.
debian_mirror() {
    # shellcheck disable=SC2016 # apt fills these in
    apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sort -u | head -n 1 | grep . ||
        { echo "apt knows no Debian mirror here; run apt-get update, on Debian" >&2 && return 1; }
}

# build FOLDER TARGET [CMAKE_OPTION...] is silent when there is nothing to do.
build() (
    local folder=$root/$1 target=$2
    shift 2
    mkdir -p "$folder"
    exec 9>"$folder/.lock" </dev/null >&2
    ! command -v flock >/dev/null || flock 9 # macOS has none
    if [[ $# -gt 0 || ! -f $folder/CMakeCache.txt ]]; then
        local generator=(-G Ninja)
        [[ -f $folder/CMakeCache.txt ]] && generator=()
        cmake -S "$root" -B "$folder" "${generator[@]}" --log-level=WARNING "$@" >/dev/null || exit
    fi
    [[ -x $folder/bitrender ]] || echo "Building in $folder, which takes a few minutes the first time"
    cmake --build "$folder" --target "$target" --parallel "$(nproc 2>/dev/null || getconf _NPROCESSORS_ONLN)" 2>&1 | tee "$folder/.log" | show_progress || {
        grep -v '^\[[0-9]*/[0-9]*\] ' "$folder/.log"
        exit 1
    }
)

# build_sanitized SANITIZERS [TARGET] builds with Clang, in build-address or build-thread.
build_sanitized() {
    build "build-${1%%,*}" "${2:-all}" -DCMAKE_CXX_COMPILER=clang++ -DCMAKE_BUILD_TYPE=Checked \
        -DBITRENDER_TESTS=ON -DBITRENDER_WERROR=ON -DBITRENDER_SANITIZE="$1"
}
