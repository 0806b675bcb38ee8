import { lackedByFolder, SERVED_FOLDER } from '../../core/report/failed-requests';
import type { Report, ReportNotice } from '../../core/report/report';
import { askedUrl } from '../../core/report/wrong-page';
import { RUN_NOTICES } from '../../core/site/site-verdict';
import { formatCount, formatWhole } from '../../core/units';
import { type FolderServer, SERVED_BROTLI_QUALITY } from './folder-server';

export const FOLDER_NOTICES = {
  served: SERVED_FOLDER,
  fallback: 'folder-fallback',
  lacksFiles: 'folder-lacks-files',
};

/** What the reader must know of a page that came from a folder, and not from the site's own host. */
export function folderNotices(report: Report, folder: FolderServer): ReportNotice[] {
  const lacking = lackedByFolder(report);
  const example = lacking[0] && new URL(lacking[0].url).pathname;
  const messages = {
    [FOLDER_NOTICES.served]: `Weighbridge served the folder${folder.base === '/' ? '' : ` under ${folder.base}`} with its own headers: Brotli at level ${SERVED_BROTLI_QUALITY} where a file has no .br or .gz beside it, and long caching. Your host’s may differ.`,
    [FOLDER_NOTICES.fallback]:
      folder.fellBack(new URL(askedUrl(report)).pathname) &&
      'The folder has no file at this path, so its front page answered, as for a single-page app.',
    [FOLDER_NOTICES.lacksFiles]:
      example &&
      `The folder lacks ${formatCount(lacking.length, 'file')} that the page asked for, such as ${example}, so the real page may weigh more. If the site is built for a path such as /docs/, give that as --base.`,
  };
  return Object.entries(messages).flatMap(([code, message]) => (message ? { code, message } : []));
}

const MAX_NAMED_FILES = 10;

/** Names the code that a run has not weighed, and so cannot guard. */
export async function unloadedNotices(folder: FolderServer, crawled: boolean): Promise<ReportNotice[]> {
  const files = await folder.unloaded();
  if (files.length === 0) return [];
  const rest = files.length - MAX_NAMED_FILES;
  const names = files.slice(0, MAX_NAMED_FILES).join(', ') + (rest > 0 ? ` and ${formatWhole(rest)} smaller ones` : '');
  const advice = crawled
    ? 'If they are in use, name their routes with --urls, or reach them with --step.'
    : 'If they belong to routes, add --crawl.';
  const count = formatCount(files.length, 'script or style sheet', 'scripts or style sheets');
  const message = `The folder has ${count} that no page of this run loaded: ${names}. ${advice}`;
  return [{ code: RUN_NOTICES.unloaded, message }];
}
