// The demo's payloads. Each is generated, and the same every time.
import { createCipheriv, createHash } from 'node:crypto';

export const DEMO_KEY = '00112233445566778899aabbccddeeff';
export const DEMO_IV = '0000000000000000fffffffffffffff0';

const STATIONS = ['Ridge', 'Côte', 'Harbour', 'Mühle', 'Quarry', 'Summit'];

export const reading = (id: number): { id: number; station: string; celsius: number; wind: number } => ({
  id,
  station: STATIONS[id % STATIONS.length] as string,
  celsius: ((id * 7919) % 450) / 10,
  wind: (id * 104_729) % 97,
});

const lines = (count: number, line: (id: number) => string): string =>
  Array.from({ length: count }, (_, i) => `${line(i + 1)}\n`).join('');

export const csv = (count: number, separator = ','): string =>
  `${Object.keys(reading(0)).join(separator)}\n${lines(count, (id) => Object.values(reading(id)).join(separator))}`;

/** As a spreadsheet saves it: a title, semicolons, CRLF, UTF-16, and one row that is short. */
export const spreadsheet = (): Buffer =>
  Buffer.from(`\ufeffWeather readings\n\n${csv(200, ';')}201;Ridge\n`.replaceAll('\n', '\r\n'), 'utf16le');

export const ndjson = (count: number): string => lines(count, (id) => JSON.stringify(reading(id)));

/** Records of 16 bytes: a 4-byte number as the key, then a station's name. */
export function index(count: number): Buffer {
  const bytes = Buffer.alloc(count * 16, ' ');
  for (let id = 0; id < count; id++) {
    bytes.writeUInt32BE(id, id * 16);
    bytes.write(reading(id).station, id * 16 + 4);
  }
  return bytes;
}

export function encrypt(mode: 'ctr' | 'cbc', content: string | Buffer): Buffer {
  const cipher = createCipheriv(`aes-128-${mode}`, Buffer.from(DEMO_KEY, 'hex'), Buffer.from(DEMO_IV, 'hex'));
  return Buffer.concat([cipher.update(content), cipher.final()]);
}

/** Incompressible bytes with `word` written at 60% of their length. */
export function archive(word: string): Buffer {
  const bytes = encrypt('ctr', Buffer.alloc(40_000_000));
  bytes.write(word, 24_000_000);
  return bytes;
}

export const sha256 = (content: string): string => createHash('sha256').update(content).digest('hex');

/** A module that imports `env.log` and exports `add` and its memory. */
export function wasmModule(): Buffer {
  const name = (text: string): number[] => [text.length, ...Buffer.from(text)];
  const section = (id: number, ...content: number[]): number[] => [id, content.length, ...content];
  return Buffer.from([
    ...[0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
    ...section(1, 2, 0x60, 1, 0x7f, 0, 0x60, 2, 0x7f, 0x7f, 1, 0x7f),
    ...section(2, 1, ...name('env'), ...name('log'), 0, 0),
    ...section(3, 1, 1),
    ...section(5, 1, 0, 1),
    ...section(7, 2, ...name('add'), 0, 1, ...name('memory'), 2, 0),
    ...section(10, 1, 7, 0, 0x20, 0, 0x20, 1, 0x6a, 0x0b),
    ...section(0, ...name('about'), ...Buffer.from('Adds two numbers')),
  ]);
}

/** One page a station, each with a bar chart. */
export async function report(): Promise<Buffer> {
  const { PDFDocument, rgb } = await import('pdf-lib');
  const document = await PDFDocument.create({ updateMetadata: false });
  for (const [i, station] of STATIONS.entries()) {
    const page = document.addPage([420, 595]);
    page.drawText(`Wind at ${station}`, { x: 40, y: 520, size: 30 });
    for (let day = 0; day < 14; day++) {
      const height = 20 + reading(day * STATIONS.length + i).wind * 4;
      page.drawRectangle({ x: 40 + day * 25, y: 60, width: 18, height, color: rgb(0.23, 0.47, 0.9) });
    }
  }
  return Buffer.from(await document.save());
}
