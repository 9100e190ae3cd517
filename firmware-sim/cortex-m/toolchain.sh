# Defines `cross TARGET CARGO-ARGUMENTS…`, which runs cargo for a bare-metal target, and `provide_qemu`.
#
# It prefers rustup's target. Without that, it unpacks Debian's Rust and its sources into a private
# folder, which changes nothing on the system, and has them build `core`.

prefix=${BETALINE_TOOLCHAIN:-${XDG_CACHE_HOME:-$HOME/.cache}/betaline/toolchain}

# unpack FILE PACKAGES…: unpacks the packages into the prefix, once; FILE shows that it worked.
unpack() {
    local mark=$prefix/.has-${1##*/} debs
    [ -e "$mark" ] && return
    echo "Unpacking ${*:2} into $prefix" >&2
    [ "$(id -u)" != 0 ] || apt-get update -qq
    debs=$(mktemp -d)
    mkdir -p "$prefix"
    (
        cd "$debs"
        apt-get download -qq "${@:2}" $(apt-get install -s --no-install-recommends "${@:2}" | awk '/^Inst/{print $2}') 2>/dev/null
        for deb in *.deb; do dpkg -x "$deb" "$prefix"; done
    )
    rm -r "$debs"
    [ -e "$prefix/$1" ] && touch "$mark"
}

libraries() {
    echo "$prefix/usr/lib/$(uname -m)-linux-gnu:$prefix/lib/$(uname -m)-linux-gnu:$prefix/usr/lib"
}

has_target() {
    [ -d "$(rustc --print sysroot)/lib/rustlib/$1" ]
}

cross() {
    local target=$1 command=$2 host linker
    shift 2
    if has_target "$target" || { [ ! -e "$prefix/.has-rustc" ] && timeout 60 rustup target add "$target" >/dev/null 2>&1; }; then
        cargo "$command" --target "$target" "$@"
        return
    fi
    unpack usr/bin/rustc rustc-web cargo-web rust-web-src rust-web-clippy
    host=$(rustc -vV | sed -n 's/^host: //p')
    linker=$(rustc --print sysroot)/lib/rustlib/$host/bin
    PATH=$prefix/usr/bin:$PATH:$linker LD_LIBRARY_PATH=$(libraries) RUSTC_BOOTSTRAP=1 CARGO_HOME=${CARGO_HOME:-$HOME/.cargo} \
        "$prefix/usr/bin/$([ "$command" = clippy ] && echo cargo-clippy || echo cargo)" "$command" -Zbuild-std=core --target "$target" "$@"
}

# Writes a script that runs QEMU, which is unpacked in the same way where it is not installed.
provide_qemu() {
    if command -v qemu-system-arm >/dev/null; then
        printf '#!/bin/sh\nexec qemu-system-arm "$@"\n' >"$1"
    else
        unpack usr/bin/qemu-system-arm qemu-system-arm
        printf '#!/bin/sh\nLD_LIBRARY_PATH="%s" exec "%s" "$@"\n' "$(libraries)" "$prefix/usr/bin/qemu-system-arm" >"$1"
    fi
    chmod +x "$1"
}
