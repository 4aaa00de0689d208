name: Installers

on:
  workflow_dispatch:
  push:
    tags: ['v*']

permissions:
  contents: read

jobs:
  build:
    strategy:
      fail-fast: false
      matrix:
        # Each builds for its own processor, since npm installs only that one's drivers.
        os: [windows-latest, macos-latest, macos-15-intel, ubuntu-24.04]
    runs-on: ${{ matrix.os }}
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          # The installers carry this Node for their command line.
          node-version: 22
          check-latest: true
      # Nothing in an installer is compiled, so the runner's compiler does not matter.
      - name: Build, signing where there is a certificate
        shell: bash
        run: |
          [ -n "$CSC_LINK" ] || unset CSC_LINK
          npm run release
        env:
          CSC_LINK: ${{ runner.os == 'macOS' && secrets.MAC_CERTIFICATE || runner.os == 'Windows' && secrets.WINDOWS_CERTIFICATE || '' }}
          CSC_KEY_PASSWORD: ${{ runner.os == 'macOS' && secrets.MAC_CERTIFICATE_PASSWORD || runner.os == 'Windows' && secrets.WINDOWS_CERTIFICATE_PASSWORD || '' }}
          APPLE_ID: ${{ secrets.APPLE_ID }}
          APPLE_APP_SPECIFIC_PASSWORD: ${{ secrets.APPLE_APP_SPECIFIC_PASSWORD }}
          APPLE_TEAM_ID: ${{ secrets.APPLE_TEAM_ID }}
      - uses: actions/upload-artifact@v4
        with:
          name: cardwright-${{ runner.os }}-${{ runner.arch }}
          path: release/cardwright-*
          if-no-files-found: error
      - if: runner.os == 'Windows'
        uses: actions/upload-artifact@v4
        with:
          name: win-unpacked
          path: release/win-unpacked
          retention-days: 1

  msi:
    needs: build
    if: ${{ !cancelled() }}
    runs-on: ubuntu-24.04
    # Debian 12 has the wixl that the tests use.
    container: node:22-bookworm
    steps:
      - uses: actions/checkout@v4
      - uses: actions/download-artifact@v4
        with:
          name: win-unpacked
          path: release/win-unpacked
      - run: npm run release -- --msi release/win-unpacked
      - name: Sign, where there is a certificate
        shell: bash
        run: |
          [ -n "$CERTIFICATE" ] || exit 0
          apt-get install -y osslsigncode
          base64 -d <<<"$CERTIFICATE" >"$RUNNER_TEMP/certificate.p12"
          printf %s "$PASSWORD" >"$RUNNER_TEMP/password"
          msi=$(echo release/*.msi)
          osslsigncode sign -pkcs12 "$RUNNER_TEMP/certificate.p12" -readpass "$RUNNER_TEMP/password" -h sha256 \
            ${TIMESTAMP_URL:+-ts "$TIMESTAMP_URL"} -in "$msi" -out signed.msi
          mv signed.msi "$msi"
        env:
          CERTIFICATE: ${{ secrets.WINDOWS_CERTIFICATE }}
          PASSWORD: ${{ secrets.WINDOWS_CERTIFICATE_PASSWORD }}
          TIMESTAMP_URL: ${{ vars.TIMESTAMP_URL }}
      - uses: actions/upload-artifact@v4
        with:
          name: cardwright-msi
          path: release/*.msi
          if-no-files-found: error
