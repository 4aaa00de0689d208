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
asarUnpack:
  - '**/*.node'
beforePack: scripts/refuse-fallback.js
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

win:
  target: nsis
nsis:
  oneClick: false
  perMachine: true
  allowToChangeInstallationDirectory: true
  deleteAppDataOnUninstall: false

mac:
  target: dmg
  category: public.app-category.business
  hardenedRuntime: true
  entitlements: assets/entitlements.mac.plist
  entitlementsInherit: assets/entitlements.mac.plist
  extendInfo:
    NSCameraUsageDescription: Cardwright takes the photo for a card.

linux:
  target: [deb, AppImage]
  category: Office
  maintainer: The Cardwright project
deb:
  depends: [libgtk-3-0, libnss3, libasound2, libgbm1, libpcsclite1, pcscd]
