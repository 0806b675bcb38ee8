import { execFile } from 'node:child_process';
import { cpSync, existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';

const run = promisify(execFile);

/** Packs the package, and installs the tarball in `cwd`. */
export async function installPackage(cwd) {
  // Packing a copy without its scripts, since npm would otherwise rebuild what the other tests are using.
  const source = join(cwd, 'source');
  const { scripts: _, ...description } = JSON.parse(readFileSync('package.json', 'utf8'));
  for (const path of description.files.filter(existsSync)) cpSync(path, join(source, path), { recursive: true });
  writeFileSync(join(source, 'package.json'), JSON.stringify(description));
  const packed = (await run('npm', ['pack', '--silent', source], { cwd })).stdout.trim();
  await run('npm', ['install', '--offline', '--no-audit', '--prefix', cwd, `./${packed}`], { cwd });
}
