// npm runs this before packing and on installing from git, and does not always install the build's packages first.
import { existsSync, lstatSync, mkdirSync, realpathSync, unlinkSync } from 'node:fs';
import { basename, join } from 'node:path';
import { installPackages } from './setup.mjs';

/** `npm install -g <git URL>` links its target to a temporary clone, unpacks through the link, and deletes the clone. */
function unlinkTemporaryClone() {
  const { npm_config_global_prefix: prefix, npm_package_name: name } = process.env;
  if (!prefix || !name || !basename(process.cwd()).startsWith('git-clone')) return;
  const target = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', name);
  if (!existsSync(target) || !lstatSync(target).isSymbolicLink() || realpathSync(target) !== realpathSync('.')) return;
  unlinkSync(target);
  mkdirSync(target);
}

if (!existsSync('node_modules/vite')) installPackages();
await import('./build.mjs');
await import('./library-types.mjs');
await import('./json-schema.mjs');
unlinkTemporaryClone();
