import { readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';

/** A page's scripts, and all that they import before they can run. */
function scriptsOf(page) {
  const tags = readFileSync(page, 'utf8').matchAll(/(?:src|href)="([^"]+\.js)"/g);
  const files = new Set(Array.from(tags, ([, path]) => join('dist', path)));
  for (const file of files) {
    for (const [, path] of readFileSync(file, 'utf8').matchAll(/(?:from|import)\s*["'`](\.[^"'`]+)/g)) {
      files.add(join(dirname(file), path));
    }
  }
  return [...files];
}

const kilobytes = (files) => files.reduce((sum, file) => sum + statSync(file).size, 0) / 1000;

export function* sizes() {
  yield { name: 'Script in every frame', value: kilobytes(['dist/src/content/timing.js']), unit: 'kB', atMost: 3 };
  const value = kilobytes(scriptsOf('dist/src/popup/index.html'));
  yield { name: 'JavaScript before the popup’s first paint', value, unit: 'kB', atMost: 60 };
}
