import { type Zippable, zipSync } from 'fflate';
import { send } from '../../bridge/send';
import { sniff } from '../../core/body';
import { type Bytes, utf8 } from '../../core/bytes';
import { serverLines } from '../../core/findings/server-lines';
import { pathsByHost } from '../../core/formats/fix-paths';
import { fixesMarkdown, fixesOf } from '../../core/formats/fixes-markdown';
import { exportName } from '../../core/formats/plain-text';
import type { Report } from '../../core/report/report';
import { redactor } from '../../core/report/safe-url';
import type { Trial } from '../../core/report/trial';
import { saveFile } from '../save-file';

/**
 * Saves one zip: FIXES.md, and the new and changed files by host and path. Pages are left out, since one that a server
 * made for this user can hold their data. FIXES.md has the edits to them.
 */
export async function saveFixes(report: Report, trial: Trial): Promise<void> {
  const { id, totals } = report;
  const [files, pastes] = await Promise.all([send('trial.files', { id }), send('trial.pastes', { id })]);
  // A tab's report may have grown since its trial.
  const less = (trial.savedBytes ?? 0) + (trial.deferredBytes ?? 0);
  const notes = fixesMarkdown({
    pages: [
      { report: { ...report, trial }, afterBytes: trial.transferBytes === null ? null : totals.transferBytes - less },
    ],
    fixes: fixesOf([trial], pastes),
    servers: serverLines(
      [report],
      files.flatMap(({ url, isNew }) => (isNew ? url : [])),
    ),
  });
  const entries: Zippable = { 'FIXES.md': utf8(notes.replace(/\S+/g, redactor())) };
  for (const [url, path] of pathsByHost(files.flatMap(({ url, isPage }) => (isPage ? [] : url)))) {
    const bytes = await (await send('trial.file', { id, url })).bytes();
    entries[path] = [bytes, { level: sniff(bytes).kind === 'text' ? 6 : 0 }];
  }
  saveFile(`${exportName(report)}-fixes.zip`, new Blob([zipSync(entries) as Bytes], { type: 'application/zip' }));
}
