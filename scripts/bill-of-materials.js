// What a build holds of other people's work: as licences to read, and as CycloneDX for an IT department's scanner.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { LOCKED } from './fetch-package.js';
import { ROOT } from './run.js';

export const BOM_FILE = 'bom.cdx.json';

/** @param {string} folder From the checkout's root. */
function manifestOf(folder) {
  const { name, version, license } = JSON.parse(readFileSync(join(ROOT, folder, 'package.json'), 'utf8'));
  return { name, version, license: license?.type ?? license };
}

/**
 * @param {string[]} inputs Paths, as esbuild lists them.
 * @returns {string[]} The folders of the packages that they belong to.
 */
export function packagesAmong(inputs) {
  return [
    ...new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? [])),
  ].sort();
}

/** @param {string[]} folders */
export function licencesOf(folders) {
  const notices = folders.map((folder) => {
    const { name, version, license } = manifestOf(folder);
    const file = readdirSync(join(ROOT, folder)).find((entry) => /^licen[cs]e/i.test(entry));
    return `${name} ${version} (${license})\n\n${file ? readFileSync(join(ROOT, folder, file), 'utf8') : ''}`;
  });
  return notices.join(`\n${'-'.repeat(80)}\n`);
}

/** @param {string} folder */
function componentOf(folder) {
  const { name, version, license } = manifestOf(folder);
  const purl = `pkg:npm/${name.replace('@', '%40')}@${version}`;
  const hash = LOCKED[folder]?.integrity?.match(/^sha512-(.+)/)?.[1];
  return {
    type: name === 'electron' ? 'framework' : 'library',
    'bom-ref': purl,
    name,
    version,
    purl,
    licenses: license && [{ expression: license }],
    hashes: hash && [{ alg: 'SHA-512', content: Buffer.from(hash, 'base64').toString('hex') }],
  };
}

/** @param {object[]} components */
function bomOf(components) {
  const component = { ...componentOf('.'), type: 'application' };
  const bom = { bomFormat: 'CycloneDX', specVersion: '1.6', version: 1, metadata: { component }, components };
  return JSON.stringify(bom, null, 2);
}

/** @param {string[]} folders */
export function billOfMaterials(folders) {
  return bomOf([
    ...new Map(folders.map(componentOf).map((component) => [component.purl, component])).values(),
  ]);
}

/**
 * An installer has a Node of its own, and leaves three drivers out.
 * @param {string} nodeVersion
 */
export function installedBillOfMaterials(nodeVersion) {
  /** @type {{ components: { name: string }[] }} */
  const { components } = JSON.parse(readFileSync(join(ROOT, 'dist', BOM_FILE), 'utf8'));
  const node = {
    type: 'platform',
    name: 'node',
    version: nodeVersion,
    cpe: `cpe:2.3:a:nodejs:node.js:${nodeVersion}:*:*:*:*:*:*:*`,
    licenses: [{ expression: 'MIT' }],
  };
  return bomOf([
    ...components.filter(({ name }) => !['libsql', 'pcsclite', 'pkcs11js'].includes(name)),
    node,
  ]);
}
