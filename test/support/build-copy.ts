import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { launch } from './browser';

/** A copy of the production build, for as long as the test runs, whose manifest can be changed. */
export function copyOfBuild() {
  const folder = mkdtempSync(join(tmpdir(), 'weighbridge-build-'));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  cpSync('dist', folder, { recursive: true });
  const file = join(folder, 'manifest.json');
  const editManifest = (change) => writeFileSync(file, JSON.stringify(change(JSON.parse(readFileSync(file, 'utf8')))));
  return { folder, editManifest };
}

/** A quota stands in for a full disk, and holds only without the permission that lifts it. */
export async function launchWithQuota() {
  const { folder, editManifest } = copyOfBuild();
  editManifest((manifest) => ({
    ...manifest,
    permissions: manifest.permissions.filter((name) => name !== 'unlimitedStorage'),
  }));
  const wb = await launch({ extension: folder });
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
