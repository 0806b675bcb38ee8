import { messageOf } from '../../core/errors';
import { plainText } from '../../core/formats/plain-text';
import { withoutSecrets } from '../../core/report/safe-url';
import { formatWhole } from '../../core/units';
import { parsePageUrl } from '../arguments';

/** The most that one sitemap may hold, by its protocol. Weighing that many takes half a day. */
export const MAX_PAGES = 50_000;
const MAX_LINE_LENGTH = 16_384;

const MAX_TITLE_ROWS = 10;

/** What a spreadsheet calls its column of addresses: "URL", "Page URL", "page_path" or "Landing page". */
const HEADING = /^([\p{L} _-]*[ _-])?(ur[li]s?|address(es)?|pages?|paths?|routes?|links?|loc)$/iu;
/** An address, or a slip in one. Anything else above the first address is a title. */
const ADDRESS = /:\/|^\/|^\S*[./:]\S+$|^\S+\.\S+\//;

/** The cells of a row, without their quotes and the spaces around them. */
function cellsOf(line: string, separator: string): string[] {
  const cells = [''];
  for (const piece of line.match(/"(?:[^"]|"")*"|./gs) ?? []) {
    if (piece === separator) cells.push('');
    else cells[cells.length - 1] += piece.length > 1 ? piece.slice(1, -1).replaceAll('""', '"') : piece;
  }
  return cells.map((cell) => cell.trim());
}

interface Layout {
  separator: string;
  column: number;
}

/** Where the addresses are, if this is the row of headings. "URL" wins over "Page", which may be a column of titles. */
function layoutOf(line: string, declared: string | undefined): Layout | undefined {
  const separator = declared ?? /[\t;,|]/.exec(line)?.[0] ?? '\t';
  const cells = cellsOf(line, separator);
  if (cells.some((cell) => ADDRESS.test(cell))) return undefined;
  const columns = [...cells.keys()].filter((i) => HEADING.test(cells[i] ?? ''));
  const column = columns.find((i) => /ur[li]|address|link|path/i.test(cells[i] ?? '')) ?? columns[0];
  return column === undefined ? undefined : { separator, column };
}

/** A path may be written with or without the base that its site is served under. */
const inSite = (path: string, { origin, pathname }: URL): string =>
  new URL(origin + (`${path}/`.startsWith(pathname) ? '' : pathname.slice(0, -1)) + path).href;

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
 * Reads one address from each line, without repeats. A line may be a path where the `root` of a site is given.
 * A bad line is an error, so that no page drops out of a check unseen.
 */
export async function readUrlList(text: AsyncIterable<string>, root?: string): Promise<string[]> {
  const urls = new Set<string>();
  let layout: Layout = { separator: '\t', column: 0 };
  let declared: string | undefined;
  let [number, titles] = [0, 0];
  let open = '';
  for await (const piece of textLines(text)) {
    number++;
    const whole = open + piece;
    // A cell in quotes can go on over several lines.
    open = /[,;\t|]"[^"]*$/.test(whole) && whole.split('"').length % 2 === 0 && !/^\s*#/.test(whole) ? `${whole} ` : '';
    if (open.length > MAX_LINE_LENGTH) break;
    if (open) continue;
    const line = whole.replace(/^\s*#(?![,;\t]).*|(?<=[^,;\t|] )#.*|^\s*\/\/\s.*/, '');
    if (/^[\s,;"]*$/.test(line)) continue;
    if (urls.size === 0) {
      declared ??= /^"?sep=(.)/i.exec(line)?.[1];
      const headings = layoutOf(line, declared);
      layout = headings ?? { ...layout, separator: declared ?? layout.separator };
      const cell = cellsOf(line, layout.separator)[layout.column] ?? '';
      // A lone word in lower case is more likely a path that lacks its slash.
      const isTitle = !ADDRESS.test(cell.replace(/[,;]+$/, '')) && !/^[a-z\d_-]+$/.test(cell);
      if ((headings || isTitle) && titles++ < MAX_TITLE_ROWS) continue;
    }
    const entry =
      /^\s*"([^"]*)"/.exec(layout.column === 0 ? line : '')?.[1]?.trim() ??
      cellsOf(line, layout.separator)[layout.column];
    if (!entry || entry.startsWith('#')) continue;
    try {
      const isPath = /^\/(?!\/)/.test(entry);
      if (isPath && !root) throw new Error('A path needs one folder to be weighed with it. Or give a whole address.');
      urls.add(isPath && root ? inSite(entry, new URL(root)) : parsePageUrl(entry));
    } catch (error) {
      throw new Error(`Line ${number} is "${plainText(withoutSecrets(entry), 80)}". ${messageOf(error)}`);
    }
    if (urls.size > MAX_PAGES) throw new Error(`It names more than the limit of ${formatWhole(MAX_PAGES)} pages.`);
  }
  if (open) throw new Error(`A quote is still open at line ${number}. Close it, or take it out.`);
  if (urls.size === 0) throw new Error('It names no pages. Put one address on each line.');
  return [...urls];
}
