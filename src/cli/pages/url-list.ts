import { messageOf } from '../../core/errors';
import { plainText } from '../../core/formats/plain-text';
import { storableUrl } from '../../core/report/safe-url';
import { formatWhole } from '../../core/units';
import { parsePageUrl } from '../arguments';

/** The most that one sitemap may hold, by its protocol. Weighing that many takes half a day. */
export const MAX_PAGES = 50_000;
const MAX_LINE_LENGTH = 16_384;

/** The line that a spreadsheet puts above its first column, with the separator if there are more columns. */
const HEADING = /^"?(?:urls?|address|pages?|paths?|links?|loc)"?(?:([,;\t])|$)/i;

export async function* textLines(text: AsyncIterable<string>): AsyncGenerator<string> {
  let rest = '';
  for await (const piece of text) {
    // A CR at the end may be half of a CRLF.
    const lines = (rest + piece).split(/\r\n|\r(?!$)|\n/);
    rest = lines.pop() ?? '';
    yield* lines;
    if (rest.length > MAX_LINE_LENGTH) throw new Error('It is not a list with one address on each line.');
  }
  yield rest;
}

/**
 * Reads one address from each line, without repeats. A line may be a path where `origin` is given.
 * A bad line is an error, so that no page drops out of a check unseen.
 */
export async function readUrlList(text: AsyncIterable<string>, origin?: string): Promise<string[]> {
  const urls = new Set<string>();
  let separator = '\t';
  let number = 0;
  for await (const whole of textLines(text)) {
    number++;
    const line = whole.replace(/(^|\s)#.*|^\s*\/\/\s.*/, '').trim();
    const heading = urls.size === 0 && HEADING.exec(line);
    if (heading) separator = heading[1] ?? separator;
    const entry = (/^"([^"]*)"/.exec(line)?.[1] ?? line.split(separator)[0] ?? '').trim();
    if (heading || !entry) continue;
    try {
      const isPath = /^\/(?!\/)/.test(entry);
      if (isPath && !origin) throw new Error('A path needs one folder to be weighed with it. Or give a whole address.');
      urls.add(isPath ? new URL(origin + entry).href : parsePageUrl(entry));
    } catch (error) {
      throw new Error(`Line ${number} is "${plainText(storableUrl(entry), 80)}". ${messageOf(error)}`);
    }
    if (urls.size > MAX_PAGES) throw new Error(`It names more than the limit of ${formatWhole(MAX_PAGES)} pages.`);
  }
  if (urls.size === 0) throw new Error('It names no pages. Put one address on each line.');
  return [...urls];
}
