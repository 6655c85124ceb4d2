# shellcheck shell=bash
# Sourced by the steps, from the repository's root.
root=$PWD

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
	local package=${1%@*} folder=$root/.build/tools/${1#*@}
	[[ -x $folder/${package##*/} ]] || GOBIN=$folder go install -gcflags all=-dwarf=false -ldflags -w "$1" >&2 || return
	echo "$folder/${package##*/}"
}

# lint_go ARGUMENT... runs golangci-lint in the current folder.
lint_go() {
	local lint
	lint=$(go_tool github.com/golangci/golangci-lint/v2/cmd/golangci-lint@v2.15.0)
	"$lint" run "$@"
}

# lint_python VENV FOLDER runs ruff and mypy there, with the packages of VENV.
lint_python() {
	debian python3-venv
	[[ -x $1/bin/pip ]] || python3 -m venv "$1"
	"$1/bin/pip" install --quiet --disable-pip-version-check -r "$root/.ci/python-lint.txt"
	(cd "$2" && "$1/bin/ruff" check . && "$1/bin/ruff" format --check . && "$1/bin/mypy" --strict .)
}
