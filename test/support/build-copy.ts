import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { launch } from './browser';

/** A copy of the production build, whose manifest can be changed. `whenDone` is given the way to remove it. */
function copyOfBuild(whenDone) {
  const folder = mkdtempSync(join(tmpdir(), 'weighbridge-build-'));
  whenDone(() => rmSync(folder, { recursive: true, force: true }));
  cpSync('dist', folder, { recursive: true });
  const file = join(folder, 'manifest.json');
  const editManifest = (change) => writeFileSync(file, JSON.stringify(change(JSON.parse(readFileSync(file, 'utf8')))));
  return { folder, editManifest };
}

/** A quota stands in for a full disk, and holds only without the permission that lifts it. */
export function buildWithQuota(whenDone = onTestFinished) {
  const copy = copyOfBuild(whenDone);
  copy.editManifest((manifest) => ({
    ...manifest,
    permissions: manifest.permissions.filter((name) => name !== 'unlimitedStorage'),
  }));
  return copy;
}

export async function launchWithQuota() {
  const wb = await launch({ extension: buildWithQuota().folder });
  onTestFinished(() => wb.close());
  return wb;
}

/** Fills `storage.local` to within a few bytes of its quota. Gives the function that frees it again. */
export async function fillLocalStorage(wb) {
  await wb.control.evaluate(async () => {
    const { local } = chrome.storage;
    await local.set({ filler: 'x'.repeat(local.QUOTA_BYTES - (await local.getBytesInUse()) - 10) });
  });
  return () => wb.control.evaluate(() => chrome.storage.local.remove('filler'));
}
