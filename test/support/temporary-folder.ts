import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { afterAll } from 'vitest';

export function writeFiles(folder, files) {
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
}

/** A folder with these files, which lasts until the test file is done. Call it outside any test. */
export function temporaryFolder(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'weighbridge-test-'));
  writeFiles(folder, files);
  afterAll(() => rmSync(folder, { recursive: true }));
  return folder;
}
