# Sourced by the other scripts. `wheel NAME VERSION` installs one of NVIDIA's
# wheels under .build, unless it is there, and prints its folder.
here=$(cd "$(dirname "$0")/.." && pwd)
build=${BOOLBLAS_BUILD:-$(dirname "$here")/.build}

wheel() {
	folder=$build/wheels/$1-$2
	if [ ! -d "$folder" ]; then
		rm -rf "$folder.part"
		PIP_ROOT_USER_ACTION=ignore python3 -m pip install --quiet --disable-pip-version-check \
			--no-deps --only-binary :all: --target "$folder.part" "$1==$2" >&2 || exit
		mv "$folder.part" "$folder"
	fi
	echo "$folder"
}
