import { cpSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, expect, test } from 'vitest';
import { noise } from '../../support/lab';
import { sha256 } from '../../support/streams';
import { jobs, site, startLab, wb } from './lab';

// A quota stands in for a full disk. Chrome applies one only to a build that lacks unlimitedStorage.
const extension = mkdtempSync(join(tmpdir(), 'weighbridge-quota-'));
cpSync('dist', extension, { recursive: true });
const manifest = JSON.parse(readFileSync('dist/manifest.json', 'utf8'));
manifest.permissions = manifest.permissions.filter((name) => name !== 'unlimitedStorage');
writeFileSync(join(extension, 'manifest.json'), JSON.stringify(manifest));
afterAll(() => rmSync(extension, { recursive: true }));

startLab({ extension });

test('a full disk is a visible failure, the partial data stays, and the download resumes', async () => {
  const content = noise(12_000_000);
  const file = site.file('a.bin', content);
  const session = await wb.context.newCDPSession(wb.control);
  const origin = `chrome-extension://${wb.extensionId}`;
  await session.send('Storage.overrideQuotaForOrigin', { origin, quotaSize: 5_000_000 });
  const { id, state, error, keptBytes } = await jobs.run('save', file.url);
  expect([state, error]).toEqual(['failed', expect.stringContaining('no room')]);
  expect(keptBytes).toBeGreaterThan(1_000_000);

  await session.send('Storage.overrideQuotaForOrigin', { origin });
  const { results } = await jobs.again(id);
  expect(sha256(readFileSync(results[0].path))).toBe(sha256(content));
  expect(file.requests.map(({ range }) => range)).toEqual([undefined, `bytes=${keptBytes}-`]);
});
