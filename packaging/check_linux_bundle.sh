#!/usr/bin/env bash
# Tries a Linux bundle as its user would have it: in an awkward folder, with no Python in reach.
set -euo pipefail

scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT
place="$scratch/Prévisions à long terme"
mkdir -p "$place/home"
cp -a "$1" "$place/LTC Desktop"
cd "$place"
bare=(env -i PATH=/nonexistent "HOME=$place/home")

# The inner shell passes on the two variables that xvfb-run sets.
if ! xvfb-run --auto-servernum --server-args="-screen 0 1600x1000x24" bash -c \
    '"$@" DISPLAY="$DISPLAY" XAUTHORITY="$XAUTHORITY" QT_QPA_PLATFORM=xcb \
        "./LTC Desktop/ltc-desktop" --self-test "auto-contrôle"' _ "${bare[@]}"; then
    cat "auto-contrôle/self-test.log"
    exit 1
fi
if find home -type f -not -path 'home/.cache/*' | grep .; then
    echo "The self-test left those files in the home folder." >&2
    exit 1
fi

"${bare[@]}" "./LTC Desktop/ltc" run australia --out "résultats"
test -s "résultats/projection.csv"
for suffix in pdf docx xlsx; do
    "${bare[@]}" "./LTC Desktop/ltc" report australia-admissions "résumé.$suffix"
    test -s "résumé.$suffix"
done
grep -q "GNU LESSER GENERAL PUBLIC LICENSE" "LTC Desktop/THIRD-PARTY-NOTICES.txt"
echo "The bundle works."
