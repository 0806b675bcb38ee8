import { getDocument, PDFWorker } from 'pdfjs-dist';
import parserUrl from 'pdfjs-dist/build/pdf.worker.min.mjs?url';
import type { Bytes } from '../../core/bytes';
import { messageOf } from '../../core/errors';
import type { PdfDocument } from '../../core/streams/host';
import { CanvasFactory, FilterFactory } from './pdf-canvases';

const MAX_PIXELS = 40_000_000;

/** Fonts, character maps and image decoders that pdf.js asks for by name, when a file needs them. */
const DATA_URLS = import.meta.glob<string>(
  [
    '/node_modules/pdfjs-dist/{standard_fonts,cmaps}/*.{pfb,ttf,bcmap}',
    '/node_modules/pdfjs-dist/wasm/{jbig2,openjpeg}.wasm',
  ],
  { query: '?url&no-inline', import: 'default', eager: true, exhaustive: true },
);

class BinaryDataFactory {
  async fetch({ filename }: { filename: string }): Promise<Uint8Array> {
    const url = Object.entries(DATA_URLS).find(([path]) => path.endsWith(`/${filename}`))?.[1];
    if (!url) throw new Error(`${filename} is not bundled.`);
    return (await fetch(url)).bytes();
  }
}

function explain(error: unknown, password: string | undefined): never {
  if ((error as Error).name !== 'PasswordException') {
    throw new Error(`This is not a PDF, or it is broken or cut short (${messageOf(error).replace(/\.$/, '')}).`);
  }
  throw new Error(
    password ? 'This PDF is locked, and the password is wrong.' : 'This PDF is locked. Give its Password (--password).',
  );
}

export async function openPdf(data: Bytes, password: string | undefined): Promise<PdfDocument> {
  const worker = PDFWorker.create({ port: new Worker(parserUrl, { type: 'module' }) });
  const document = await getDocument({
    data,
    password,
    worker,
    BinaryDataFactory,
    CanvasFactory,
    FilterFactory,
    useWorkerFetch: false,
    disableFontFace: true,
    useSystemFonts: false,
    isEvalSupported: false,
    verbosity: 0,
  }).promise.catch((error: unknown) => explain(error, password));

  async function render(number: number, width: number): Promise<Blob> {
    const page = await document.getPage(number);
    const size = page.getViewport({ scale: 1 });
    const scale = Math.min(
      width / size.width,
      Math.sqrt(MAX_PIXELS / (size.width * size.height)),
      16_000 / size.height,
    );
    const viewport = page.getViewport({ scale });
    const { canvas } = new CanvasFactory().create(
      Math.max(1, Math.round(viewport.width)),
      Math.max(1, Math.round(viewport.height)),
    );
    // Drawing for print would leave out the annotations that are not marked for it.
    await page.render({ canvas: canvas as unknown as HTMLCanvasElement, viewport, intent: 'display' }).promise;
    page.cleanup();
    return canvas.convertToBlob({ type: 'image/png' });
  }

  return {
    pageCount: document.numPages,
    render: (number, width) =>
      render(number, width).catch((error: unknown) => {
        throw new Error(`Page ${number} is broken and cannot be drawn (${messageOf(error)}).`);
      }),
  };
}
