#!/usr/bin/env bash
# After `python dev.py build`: make a disk image in dist/.
# LTC_CODESIGN_IDENTITY signs it. LTC_NOTARY_PROFILE, a profile of notarytool, has it notarised.
set -euo pipefail
cd "$(dirname "$0")/../.."

application="dist/LTC Desktop.app"
version="$("$application/Contents/MacOS/ltc" --version | awk '{print $NF}')"
image="dist/LTC-Desktop-$version-$(uname -m).dmg"
contents="$(mktemp -d)"
trap 'rm -rf "$contents"' EXIT

ditto "$application" "$contents/LTC Desktop.app"
ln -s /Applications "$contents/Applications"
hdiutil create -volname "LTC Desktop" -srcfolder "$contents" -format UDZO -ov "$image"

if [ -n "${LTC_CODESIGN_IDENTITY:-}" ]; then
    codesign --sign "$LTC_CODESIGN_IDENTITY" --timestamp "$image"
fi
if [ -n "${LTC_NOTARY_PROFILE:-}" ]; then
    xcrun notarytool submit "$image" --wait --keychain-profile "$LTC_NOTARY_PROFILE" \
        ${LTC_NOTARY_KEYCHAIN:+--keychain "$LTC_NOTARY_KEYCHAIN"}
    xcrun stapler staple "$image"
fi
