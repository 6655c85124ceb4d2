# shellcheck shell=bash
# Sourced by the steps, from the repository's root.

# debian PACKAGE... installs those that are missing.
debian() {
	dpkg -s "$@" >/dev/null 2>&1 && return
	local sudo=
	[[ $EUID == 0 ]] || sudo=sudo
	$sudo apt-get update -qq
	$sudo env DEBIAN_FRONTEND=noninteractive apt-get install -qq -y --no-install-recommends "$@" >/dev/null
}

# go_tool PACKAGE@VERSION prints the path of that command, building it once.
go_tool() {
	local package=${1%@*} folder=$PWD/.build/tools/${1#*@}
	[[ -x $folder/${package##*/} ]] || GOBIN=$folder go install "$1" >&2 || return
	echo "$folder/${package##*/}"
}
