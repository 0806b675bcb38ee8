// Packs the built extension for the Chrome Web Store, into the file named or build/weighbridge-<version>.zip.
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { zipSync } from 'fflate';

const { version } = JSON.parse(readFileSync('dist/manifest.json', 'utf8'));
const built = readdirSync('dist', { recursive: true, encoding: 'utf8' }).filter((file) =>
  statSync(join('dist', file)).isFile(),
);
const files = {
  ...Object.fromEntries(built.sort().map((file) => [file.replaceAll('\\', '/'), readFileSync(join('dist', file))])),
  LICENSE: readFileSync('LICENSE'),
  'PRIVACY.md': readFileSync('docs/privacy.md'),
};
const path = process.argv[2] ?? `build/weighbridge-${version}.zip`;
const zip = zipSync(files, { level: 9 });
writeFileSync(path, zip);
console.log(`${path}: ${Object.keys(files).length} files, ${(zip.length / 1e6).toFixed(2)} MB`);
