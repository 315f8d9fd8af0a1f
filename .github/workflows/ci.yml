name: CI

on: [push, pull_request]

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    container: node:20-bookworm
    steps:
      - uses: actions/checkout@v4
      - run: bash .ci/run

  other-servers:
    runs-on: ubuntu-latest
    container: node:22-bookworm
    strategy:
      fail-fast: false
      matrix:
        image: ["mysql:8.0", "mysql:8.4", "mariadb:11"]
    services:
      database:
        image: ${{ matrix.image }}
        env:
          MYSQL_ROOT_PASSWORD: throwaway
        options: >-
          --health-cmd "mysqladmin ping -h 127.0.0.1 || mariadb-admin ping -h 127.0.0.1"
          --health-interval 5s --health-retries 30
    steps:
      - uses: actions/checkout@v4
      - run: node build/install.js && node build/test-tools.js
      - run: npx vitest run --project integration
        env:
          TABLESMITH_TEST_URL: mysql://root:throwaway@database:3306/

  desktop:
    strategy:
      fail-fast: false
      matrix:
        os: [ubuntu-latest, macos-latest, windows-latest]
    runs-on: ${{ matrix.os }}
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
      - uses: actions/setup-node@v4
        with:
          node-version: 22
      - run: npm run build && node node_modules/electron/install.js
      - name: Let an unpackaged Electron use its sandbox
        if: runner.os == 'Linux'
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=0
      - name: Start the real app
        run: ${{ runner.os == 'Linux' && 'xvfb-run' || '' }} npx playwright test test/e2e/desktop.spec.ts
        env:
          # This test uses no server, and naming one keeps the runner from starting its own.
          TABLESMITH_TEST_URL: mysql://unused@127.0.0.1/
      - run: npm run package -- --publish never -c.extraMetadata.homepage="$GITHUB_SERVER_URL/$GITHUB_REPOSITORY"
        env:
          CSC_IDENTITY_AUTO_DISCOVERY: false
      - name: Restrict namespaces again, as on a user's Ubuntu
        if: runner.os == 'Linux'
        run: sudo sysctl -w kernel.apparmor_restrict_unprivileged_userns=1
      - name: Start the packaged app
        run: |
          shopt -s nullglob
          apps=(dist/*.AppImage dist/mac*/Tablesmith.app/Contents/MacOS/Tablesmith dist/win*-unpacked/Tablesmith.exe)
          export TABLESMITH_PACKAGED="${apps[0]:?no packaged app in dist}"
          ${{ runner.os == 'Linux' && 'xvfb-run' || '' }} npx playwright test test/e2e/desktop.spec.ts -g packaged
        env:
          TABLESMITH_TEST_URL: mysql://unused@127.0.0.1/
          # The runner has no FUSE to mount an AppImage with.
          APPIMAGE_EXTRACT_AND_RUN: 1
      - uses: actions/upload-artifact@v4
        with:
          name: tablesmith-${{ matrix.os }}
          path: |
            dist/*.AppImage
            dist/*.deb
            dist/*.dmg
            dist/*.exe
      - run: npm run test:unit
