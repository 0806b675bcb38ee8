import { readFile } from 'node:fs/promises';
import { HTML_VIEWER_PATH, htmlPieces } from '../../core/formats/html-write';
import type { SiteRun } from '../../core/weight/site-verdict';

/** The pieces of the `--html` file. Its viewer comes from the built extension, which lies beside the command. */
export async function htmlFile(run: SiteRun): Promise<string[]> {
  const path = `../../dist/${HTML_VIEWER_PATH}`;
  const viewer = await readFile(new URL(path, import.meta.url), 'utf8').catch(() => {
    throw new Error('The extension is not built, and the HTML report is drawn by a part of it. Run "npm run build".');
  });
  return htmlPieces(run, viewer);
}
