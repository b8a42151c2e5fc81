name: Test and build

on:
  push:
    branches: [main]
    tags: ["v*"]
  pull_request:
  workflow_dispatch:

permissions:
  contents: read

env:
  PYTHON: "3.11"

jobs:
  linux:
    runs-on: ubuntu-24.04
    timeout-minutes: 20
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ env.PYTHON }}
      - run: .ci/run

  windows:
    runs-on: windows-2022
    timeout-minutes: 45
    env:
      SIGNS: ${{ secrets.WINDOWS_CERTIFICATE != '' && github.event_name != 'pull_request' }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ env.PYTHON }}
      - name: Test
        run: python dev.py test
        env:
          QT_QPA_PLATFORM: offscreen
          QT_QPA_FONTDIR: C:\Windows\Fonts
      - name: Build
        run: python dev.py build
      - name: Take the signing certificate
        if: env.SIGNS == 'true'
        env:
          CERTIFICATE: ${{ secrets.WINDOWS_CERTIFICATE }}
          PASSWORD: ${{ secrets.WINDOWS_CERTIFICATE_PASSWORD }}
        run: |
          $file = Join-Path $env:RUNNER_TEMP 'signing.pfx'
          [IO.File]::WriteAllBytes($file, [Convert]::FromBase64String($env:CERTIFICATE))
          $password = ConvertTo-SecureString $env:PASSWORD -AsPlainText -Force
          $taken = Import-PfxCertificate $file -CertStoreLocation Cert:\CurrentUser\My -Password $password
          Remove-Item $file
          "LTC_SIGN_THUMBPRINT=$($taken.Thumbprint)" >> $env:GITHUB_ENV
      - name: Make the installer
        run: packaging/installers/windows.ps1
        env:
          LTC_TIMESTAMP_URL: ${{ vars.WINDOWS_TIMESTAMP_URL }}
      - name: Install it, and run the self-test
        run: |
          $folder = Join-Path $env:RUNNER_TEMP 'Données de test'
          function Invoke-Checked($program, $arguments) {
            $done = Start-Process $program -ArgumentList $arguments -Wait -PassThru
            if ($done.ExitCode) { throw "$program ended with $($done.ExitCode)" }
          }
          Invoke-Checked (Get-Item dist/*-setup.exe).FullName "/VERYSILENT /SUPPRESSMSGBOXES /DIR=`"$folder`""
          $opens = Get-ItemPropertyValue HKCU:\Software\Classes\LTCDesktop.Project\shell\open\command '(default)'
          if ($opens -notlike '*ltc-desktop.exe*') { throw '.ltc files are not associated' }
          Invoke-Checked "$folder\ltc-desktop.exe" "--self-test `"$env:RUNNER_TEMP\self-test`""
          & "$folder\ltc.exe" report australia "$env:RUNNER_TEMP\self-test\command-line.pdf"
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: self-test-windows
          path: ${{ runner.temp }}/self-test
      - uses: actions/upload-artifact@v4
        with:
          name: LTC-Desktop-Windows
          path: |
            dist/*-setup.exe
            dist/*.zip
          if-no-files-found: error

  macos:
    runs-on: macos-15
    timeout-minutes: 60
    env:
      SIGNS: ${{ secrets.MACOS_CERTIFICATE != '' && github.event_name != 'pull_request' }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-python@v5
        with:
          python-version: ${{ env.PYTHON }}
      - name: Install, with the NumPy and SciPy that also run on macOS 13
        run: |
          python dev.py test --version
          .venv/bin/pip download -c constraints.txt --no-deps --only-binary=:all: \
            --platform macosx_13_0_arm64 --dest "$RUNNER_TEMP/wheels" numpy scipy
          .venv/bin/pip install --force-reinstall --no-deps "$RUNNER_TEMP"/wheels/*.whl
      - name: Test
        run: python dev.py test
        env:
          QT_QPA_PLATFORM: offscreen
      - name: Take the signing certificate
        if: env.SIGNS == 'true'
        env:
          CERTIFICATE: ${{ secrets.MACOS_CERTIFICATE }}
          PASSWORD: ${{ secrets.MACOS_CERTIFICATE_PASSWORD }}
          APPLE_ID: ${{ secrets.APPLE_ID }}
          APPLE_PASSWORD: ${{ secrets.APPLE_APP_PASSWORD }}
          APPLE_TEAM: ${{ secrets.APPLE_TEAM_ID }}
        run: |
          keychain="$RUNNER_TEMP/signing.keychain-db"
          key="$(uuidgen)"
          echo "$CERTIFICATE" | base64 --decode > "$RUNNER_TEMP/signing.p12"
          security create-keychain -p "$key" "$keychain"
          security set-keychain-settings -t 7200 "$keychain"
          security unlock-keychain -p "$key" "$keychain"
          security import "$RUNNER_TEMP/signing.p12" -k "$keychain" -P "$PASSWORD" -T /usr/bin/codesign
          security set-key-partition-list -S apple-tool:,apple: -k "$key" "$keychain" > /dev/null
          security list-keychains -d user -s "$keychain"
          rm "$RUNNER_TEMP/signing.p12"
          identity="$(security find-identity -v -p codesigning "$keychain" | awk 'NR == 1 {print $2}')"
          echo "LTC_CODESIGN_IDENTITY=$identity" >> "$GITHUB_ENV"
          if [ -n "$APPLE_ID" ]; then
            xcrun notarytool store-credentials ltc --keychain "$keychain" \
              --apple-id "$APPLE_ID" --password "$APPLE_PASSWORD" --team-id "$APPLE_TEAM"
            echo "LTC_NOTARY_PROFILE=ltc" >> "$GITHUB_ENV"
            echo "LTC_NOTARY_KEYCHAIN=$keychain" >> "$GITHUB_ENV"
          fi
      - name: Build
        run: python dev.py build
      - name: Make the disk image
        run: packaging/installers/macos.sh
      - name: Mount it, and run the self-test
        run: |
          volume="$RUNNER_TEMP/Données de test"
          hdiutil attach dist/*.dmg -readonly -nobrowse -mountpoint "$volume"
          programs="$volume/LTC Desktop.app/Contents/MacOS"
          "$programs/ltc-desktop" --self-test "$RUNNER_TEMP/self-test"
          "$programs/ltc" report australia "$RUNNER_TEMP/self-test/command-line.pdf"
      - uses: actions/upload-artifact@v4
        if: always()
        with:
          name: self-test-macos
          path: ${{ runner.temp }}/self-test
      - uses: actions/upload-artifact@v4
        with:
          name: LTC-Desktop-macOS
          path: dist/*.dmg
          if-no-files-found: error
