import { lackedByFolder, SERVED_FOLDER } from '../../core/report/failed-requests';
import type { Report, ReportNotice } from '../../core/report/report';
import { askedUrl } from '../../core/report/wrong-page';
import { formatCount } from '../../core/units';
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
    [FOLDER_NOTICES.served]: `Weighbridge served the folder with its own headers: Brotli at level ${SERVED_BROTLI_QUALITY}, and long caching. Your host’s may differ.`,
    [FOLDER_NOTICES.fallback]:
      folder.fellBack(new URL(askedUrl(report)).pathname) &&
      'The folder has no file at this path, so its front page answered, as for a single-page app.',
    [FOLDER_NOTICES.lacksFiles]:
      example &&
      `The folder lacks ${formatCount(lacking.length, 'file')} that the page asked for, such as ${example}, so the real page may weigh more. If the site is built for a path such as /docs/, put it in a folder of that name and weigh the folder above.`,
  };
  return Object.entries(messages).flatMap(([code, message]) => (message ? { code, message } : []));
}
