import { execFileSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { ROOT } from '../run.js';
import { requireDrivers } from './drivers.js';

export const MSI_PACKAGES = ['wixl', 'msitools'];

/** System and administrators have full control, and every user may modify. All of it is inherited. */
const DATA_RIGHTS = 'D:PAI(A;OICI;FA;;;SY)(A;OICI;FA;;;BA)(A;OICI;0x1301bf;;;BU)';
/** It must never change. */
const UPGRADE_CODE = '6F1D3C52-8B0A-4E57-9C41-7A2E5D90B6C3';
const BOTH_INCLUSIVE = 768;
const [SIXTY_FOUR_BIT, PERMANENT] = [256, 16];

/** What wixl has no words for. */
const finishing = (/** @type {string} */ version) => [
  // It drops IncludeMaximum, without which a rebuild of one version would be installed beside it.
  `INSERT INTO \`Upgrade\` (\`UpgradeCode\`, \`VersionMin\`, \`VersionMax\`, \`Attributes\`, \`ActionProperty\`) VALUES ('{${UPGRADE_CODE}}', '0.0.0', '${version}', ${BOTH_INCLUSIVE}, 'UPGRADING')`,
  'DELETE FROM `Upgrade` WHERE `Attributes` = 256',
  'CREATE TABLE `MsiLockPermissionsEx` (`MsiLockPermissionsEx` CHAR(72) NOT NULL, `LockObject` CHAR(72) NOT NULL, `Table` CHAR(32) NOT NULL, `SDDLText` LONGCHAR NOT NULL, `Condition` CHAR(255) PRIMARY KEY `MsiLockPermissionsEx`)',
  // Not at an upgrade or a repair, which would undo what IT has narrowed.
  `INSERT INTO \`MsiLockPermissionsEx\` (\`MsiLockPermissionsEx\`, \`LockObject\`, \`Table\`, \`SDDLText\`, \`Condition\`) VALUES ('DataRights', 'DataFolder', 'CreateFolder', '${DATA_RIGHTS}', 'NOT UPGRADING AND NOT Installed')`,
  `UPDATE \`Component\` SET \`Attributes\` = ${SIXTY_FOUR_BIT | PERMANENT} WHERE \`Component\` = 'Data'`,
  "UPDATE `Property` SET `Value` = 'UPGRADING;NEWERFOUND;INSTALLDIR' WHERE `Property` = 'SecureCustomProperties'",
  'CREATE TABLE `Environment` (`Environment` CHAR(72) NOT NULL, `Name` CHAR(255) NOT NULL, `Value` CHAR(255), `Component_` CHAR(72) NOT NULL PRIMARY KEY `Environment`)',
  "INSERT INTO `Environment` (`Environment`, `Name`, `Value`, `Component_`) VALUES ('Path', '=-*PATH', '[~];[INSTALLDIR]bin', 'Shortcuts')",
  "INSERT INTO `InstallExecuteSequence` (`Action`, `Sequence`) VALUES ('RemoveEnvironmentStrings', 3300)",
  "INSERT INTO `InstallExecuteSequence` (`Action`, `Sequence`) VALUES ('WriteEnvironmentStrings', 5200)",
];

/**
 * Runs on Linux, from a folder that was built for Windows.
 * @param {string} given
 * @param {string} output
 * @param {string} version
 */
export function buildMsi(given, output, version) {
  if (!/^\d+\.\d+\.\d+$/.test(version)) throw new Error(`An MSI’s version is three numbers, not ${version}.`);
  const folder = resolve(given);
  for (const name of ['Cardwright.exe', 'node.exe'])
    if (!existsSync(join(folder, name)))
      throw new Error(`${folder} has no ${name}. Give the folder that “npm run release” makes on Windows.`);
  requireDrivers(folder, 'win32', 'x64');
  const files = readdirSync(folder, { recursive: true, encoding: 'utf8' })
    .map((path) => join(folder, path))
    .filter((path) => statSync(path).isFile())
    .sort();
  const scratch = mkdtempSync(join(tmpdir(), 'cardwright-msi-'));
  try {
    const listing = ['--prefix', `${folder}/`, '--var', 'var.Source', '--directory-ref', 'INSTALLDIR'];
    writeFileSync(
      join(scratch, 'files.wxs'),
      execFileSync('wixl-heat', [...listing, '--component-group', 'Files', '--win64'], {
        input: files.join('\n'),
      }),
    );
    const variables = ['Source=.', `Version=${version}`, `UpgradeCode=${UPGRADE_CODE}`, 'Win64=yes'].flatMap(
      (pair) => ['-D', pair],
    );
    const sources = [join(ROOT, 'scripts', 'packaging', 'cardwright.wxs'), join(scratch, 'files.wxs')];
    // It takes no absolute path to a file.
    execFileSync('wixl', ['-a', 'x64', ...variables, '-o', resolve(output), ...sources], {
      cwd: folder,
      stdio: 'inherit',
    });
    execFileSync('msibuild', [output, ...finishing(version).flatMap((query) => ['-q', query])], {
      stdio: 'inherit',
    });
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
