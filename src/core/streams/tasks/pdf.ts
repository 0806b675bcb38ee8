import { type Bytes, concat } from '../../bytes';
import { formatBytes, formatCount } from '../../units';
import { defineTask, type Payload, type TaskContext } from '../define';
import { safeFileName, withoutExtension } from '../file-name';
import { provided } from '../host';

interface PdfResult {
  pageCount: number;
  pages: { page: number; fileName: string; blob: Blob; path?: string }[];
}

/** A PDF is read from its end, so all of it has to be in memory. */
const MAX_BYTES = 250_000_000;
const DEFAULT_PAGES = 20;
const DEFAULT_WIDTH = 1200;

async function readWhole({ chunks, size }: Payload): Promise<Bytes> {
  const tooLarge = new Error(`A PDF is read whole, and this one is over ${formatBytes(MAX_BYTES)}. Save it instead.`);
  if ((size ?? 0) > MAX_BYTES) throw tooLarge;
  const parts: Bytes[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    length += chunk.length;
    if (length > MAX_BYTES) throw tooLarge;
    parts.push(chunk);
  }
  // pdf.js takes the buffer away, and a lone chunk is shared with the other tasks.
  return parts.length === 1 ? concat(parts).slice() : concat(parts);
}

export const pdf = defineTask({
  title: 'PDF pages',
  summary: `Count the pages of a PDF of up to ${formatBytes(MAX_BYTES)}, and draw them as images`,
  fields: {
    from: { kind: 'integer', min: 1, max: 1e6, label: 'First page', help: 'Page 1 unless given.' },
    pages: {
      kind: 'integer',
      min: 0,
      max: 500,
      label: 'Pages',
      help: `How many to draw; ${DEFAULT_PAGES} unless given.`,
    },
    width: { kind: 'integer', min: 50, max: 5000, label: 'Width', help: `In pixels; ${DEFAULT_WIDTH} unless given.` },
    png: { kind: 'flag', label: 'Save every page', help: 'Save each page that is drawn as a PNG file.' },
    password: { kind: 'text', label: 'Password', help: 'For a locked file. It never reaches the disk.', secret: true },
  },
  readsContent: true,
  suits: ({ name, mimeType }) => mimeType === 'application/pdf' || /\.pdf(\.|$)/i.test(name),
  needs: ({ png }) => (png ? ['pdf', 'disk'] : ['pdf']),
  async run(payload, options, { host, signal, live, status }: TaskContext<PdfResult>): Promise<PdfResult> {
    const { from = 1, pages = DEFAULT_PAGES, width = DEFAULT_WIDTH } = options;
    const document = await provided(host.openPdf)(await readWhole(payload), options.password);
    const result: PdfResult = { pageCount: document.pageCount, pages: [] };
    if (from > result.pageCount)
      throw new Error(`There is no page ${from}: it has ${formatCount(result.pageCount, 'page')}.`);
    live(() => result);
    for (let page = from; page < from + pages && page <= result.pageCount; page++) {
      signal.throwIfAborted();
      status(`Drawing page ${page}`);
      const blob = await document.render(page, width);
      const fileName = safeFileName(`${withoutExtension(payload.name)} page ${page}.png`);
      const saved = options.png && { path: await provided(host.disk).deliver(blob, fileName) };
      result.pages.push({ page, fileName, blob, ...saved });
    }
    status(null);
    return result;
  },
  describe: ({ pageCount, pages }, { live }) => ({
    headline: formatCount(pageCount, 'page'),
    facts: [
      ...(!live && pages.length && pages.length < pageCount
        ? [{ label: 'Drawn', value: `pages ${pages[0]?.page} to ${pages.at(-1)?.page}` }]
        : []),
      ...pages.flatMap(({ page, path }) => (path ? { label: `Page ${page}`, value: path, code: true } : [])),
    ],
    images: pages.map(({ page, fileName, blob }) => ({ label: `Page ${page}`, fileName, blob })),
  }),
});
