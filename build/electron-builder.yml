appId: app.tablesmith.desktop
productName: Tablesmith
directories:
  buildResources: build/resources
  output: dist
icon: build/resources/icon.png
publish: null

# The only native module of ssh2 is optional, and is built for Node.
npmRebuild: false
files:
  - out/node/**
  - out/renderer/**
  - build/sample/**
  - LICENSE
  - "!out/*/.stamp"
  # The command line and the browser host are not part of the desktop app.
  - "!out/node/cli/**"
  - "!**/node_modules/ws/**"
  - "!**/node_modules/{cpu-features,nan,buildcheck,@types,undici-types}/**"
  - "!**/node_modules/ssh2/lib/protocol/crypto/{build,src}/**"
  - "!**/node_modules/**/{test,tests,docs,examples,typings}/**"
  - "!**/node_modules/**/*.{map,ts,mts,cts,md,gyp}"
  - "**/node_modules/**/{LICENSE,LICENCE,license}.md"
asarUnpack:
  - build/sample/**
  # The keyring's native module.
  - "**/node_modules/@napi-rs/**"
  # Windows runs this to reach Pageant, and cannot run it from inside the archive.
  - "**/node_modules/ssh2/util/pagent.exe"

electronFuses:
  runAsNode: false
  enableCookieEncryption: true
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  grantFileProtocolExtraPrivileges: false
  # Changing fuses breaks the signature that Apple silicon insists on.
  resetAdHocDarwinSignature: true

fileAssociations:
  - ext: sql
    name: SQL script
    mimeType: application/sql
    role: Editor
    rank: Alternate

linux:
  target: [AppImage, deb]
  category: Development
  # The name `tablesmith` belongs to the command line.
  executableName: tablesmith-desktop
  maintainer: The Tablesmith developers
mac:
  target: dmg
  category: public.app-category.developer-tools
win:
  target: nsis
nsis:
  # File associations are registered only by an installation for all users.
  perMachine: true
  oneClick: false
  allowToChangeInstallationDirectory: true
