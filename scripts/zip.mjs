// Packs the built extension for the Chrome Web Store, into the file named or build/weighbridge-<version>.zip.
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, join } from 'node:path';
import { zipSync } from 'fflate';

/** Only the command opens this page, and it brings its own copy of the extension. */
const COMMAND_PAGE = 'src/command-page/';

const built = readdirSync('dist', { recursive: true, encoding: 'utf8' })
  .filter((file) => statSync(join('dist', file)).isFile())
  .map((file) => file.replaceAll('\\', '/'));

// An asset has a hash in its name, so it is in use exactly when a file that is in use holds that name.
const assets = built.filter((file) => file.startsWith('assets/'));
const needed = new Set(built.filter((file) => !assets.includes(file) && !file.startsWith(COMMAND_PAGE)));
for (const file of needed) {
  if (!/\.(html|css|json|m?js)$/.test(file)) continue;
  const text = readFileSync(join('dist', file), 'utf8');
  for (const asset of assets) if (text.includes(basename(asset))) needed.add(asset);
}

const files = {
  ...Object.fromEntries([...needed].sort().map((file) => [file, readFileSync(join('dist', file))])),
  LICENSE: readFileSync('LICENSE'),
  'PRIVACY.md': readFileSync('docs/privacy.md'),
};
const { version } = JSON.parse(readFileSync('dist/manifest.json', 'utf8'));
const path = process.argv[2] ?? `build/weighbridge-${version}.zip`;
const zip = zipSync(files);
writeFileSync(path, zip);
console.log(`${path}: ${Object.keys(files).length} files, ${(zip.length / 1e6).toFixed(2)} MB`);
