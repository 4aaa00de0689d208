# Signing is left to electron-builder's environment variables: see docs/releasing.md.
appId: org.cardwright.desk
productName: Cardwright
icon: assets/icon.png
artifactName: ${name}-${version}-${os}-${arch}.${ext}
directories:
  output: release
  buildResources: assets
files:
  - dist/**
  - '!dist/cli.cjs'
  - LICENSE
  # Electron 45 needs neither: it has better-sqlite3-multiple-ciphers, and koffi needs no compiler.
  - '!node_modules/{libsql,@libsql,@neon-rs,detect-libc}/**'
  - '!node_modules/{pcsclite,bindings,file-uri-to-path,nan}/**'
  # Nothing in an installer is compiled, so none can use a PKCS#11 token.
  - '!node_modules/pkcs11js/**'
  - '!node_modules/{node-addon-api,better-sqlite3-multiple-ciphers/{deps,src},koffi/{doc,lib,vendor}}/**'
npmRebuild: false
asarUnpack:
  - '**/*.node'
beforePack: scripts/packaging/refuse-fallback.js
afterPack: scripts/packaging/drivers.js
publish: null

electronFuses:
  runAsNode: false
  enableCookieEncryption: true
  enableNodeOptionsEnvironmentVariable: false
  enableNodeCliInspectArguments: false
  enableEmbeddedAsarIntegrityValidation: true
  onlyLoadAppFromAsar: true
  grantFileProtocolExtraPrivileges: false
  resetAdHocDarwinSignature: true

# scripts/release.js makes the MSI and the deb from these folders.
win:
  target: dir
linux:
  target: dir

mac:
  target: dmg
  category: public.app-category.business
  hardenedRuntime: true
  entitlements: assets/entitlements.mac.plist
  entitlementsInherit: assets/entitlements.mac.plist
  extendInfo:
    NSCameraUsageDescription: Cardwright takes the photo for a card.
