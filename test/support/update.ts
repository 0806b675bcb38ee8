import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { unpackedId } from '../../src/cli/browser/profile';
import { launch, openOnceLoaded, startChromium } from './browser';

/** Runs in an extension page. */
async function fillStorage({ local, databases, files }) {
  await chrome.storage.local.set(local);
  for (const { name, version, stores } of databases) {
    const request = indexedDB.open(name, version);
    request.onupgradeneeded = () => {
      for (const { name, keyPath, values } of stores) {
        const store = request.result.createObjectStore(name, { keyPath });
        for (const value of values) store.put(value);
      }
    };
    await new Promise((onsuccess, onerror) => Object.assign(request, { onsuccess, onerror }));
  }
  for (const [path, { text, base64 }] of Object.entries(files)) {
    const names = path.split('/');
    let folder = await navigator.storage.getDirectory();
    for (const name of names.slice(0, -1)) folder = await folder.getDirectoryHandle(name, { create: true });
    const writer = await (await folder.getFileHandle(names.at(-1), { create: true })).createWritable();
    await writer.write(text ?? Uint8Array.fromBase64(base64));
    await writer.close();
  }
}

/**
 * Starts today's build as an update of an extension that has stored `profile`. That one is an empty page in the same
 * folder, and so has the same id: none of today's code runs before the old data is in place.
 */
export async function launchAsUpdate(profile) {
  const folder = mkdtempSync(join(tmpdir(), 'weighbridge-update-'));
  const manifest = { manifest_version: 3, name: 'Weighbridge', version: '0.0.1', permissions: ['storage'] };
  writeFileSync(join(folder, 'manifest.json'), JSON.stringify(manifest));
  writeFileSync(join(folder, 'empty.html'), '');
  const old = await startChromium({ extensions: [folder] });
  const page = await old.context.newPage();
  await openOnceLoaded(page, `chrome-extension://${unpackedId(folder)}/empty.html`);
  await page.evaluate(fillStorage, profile);
  await old.quit();

  cpSync('dist', folder, { recursive: true });
  const wb = await launch({ extension: folder, profile: old.profile });
  return Object.assign(Object.create(wb), {
    close: () => wb.close().finally(() => rmSync(folder, { recursive: true, force: true })),
  });
}
