// Finds the files in a zip archive by its directory. A streaming reader has to guess where each one ends, and
// fflate's other reader unpacks a whole file into memory.
import type { Bytes } from '../bytes';
import { gunzipFile } from './file-text';

const MAX_ZIP_BYTES = 500_000_000;
const END_SIGNATURE = 0x06054b50;
const ENTRY_SIGNATURE = 0x02014b50;
const END_BYTES = 22;
const MAX_COMMENT_BYTES = 0xffff;
const STORED = 0;
const DEFLATED = 8;
/** In place of a size or an offset that only the Zip64 extension can hold. */
const ZIP64 = 0xffffffff;
const GZIP_HEADER = new Uint8Array([0x1f, 0x8b, 8, 0, 0, 0, 0, 0, 0, 0]);

const DAMAGED = 'Its zip archive is cut short or damaged. Download or compress it again.';
const UNSUPPORTED = 'Its zip archive has a password or an unusual format. Unpack it, and open the file inside.';

export interface ZippedFile {
  name: string;
  read(): AsyncIterable<Bytes>;
}

const viewOf = async (part: Blob): Promise<DataView<ArrayBuffer>> => new DataView(await part.arrayBuffer());

/** `entry` is the file's record in the directory. */
async function* contentOf(zip: Blob, entry: DataView<ArrayBuffer>): AsyncGenerator<Bytes> {
  const encrypted = entry.getUint16(8, true) & 1;
  const method = entry.getUint16(10, true);
  const packedBytes = entry.getUint32(20, true);
  const size = entry.getUint32(24, true);
  const offset = entry.getUint32(42, true);
  if (encrypted || ![STORED, DEFLATED].includes(method) || [packedBytes, size, offset].includes(ZIP64)) {
    throw new Error(UNSUPPORTED);
  }
  const header = await viewOf(zip.slice(offset, offset + 30));
  if (header.byteLength < 30) throw new Error(DAMAGED);
  const start = offset + 30 + header.getUint16(26, true) + header.getUint16(28, true);
  const packed = zip.slice(start, start + packedBytes);
  if (method === STORED) return yield* packed.stream();
  // Framed as gzip, the data has its checksum and its size checked too.
  const trailer = [16, 24].map((at) => new Uint8Array(entry.buffer, entry.byteOffset + at, 4));
  yield* gunzipFile(new Blob([GZIP_HEADER, packed, ...trailer]).stream(), DAMAGED);
}

async function directoryOf(zip: Blob): Promise<DataView<ArrayBuffer>> {
  const tail = await viewOf(zip.slice(-END_BYTES - MAX_COMMENT_BYTES));
  for (let at = tail.byteLength - END_BYTES; at >= 0; at--) {
    if (tail.getUint32(at, true) !== END_SIGNATURE) continue;
    const start = tail.getUint32(at + 16, true);
    if (start === ZIP64) throw new Error(UNSUPPORTED);
    return viewOf(zip.slice(start, start + tail.getUint32(at + 12, true)));
  }
  throw new Error(DAMAGED);
}

export async function filesInZip(bytes: AsyncIterable<Bytes>): Promise<ZippedFile[]> {
  const parts: Blob[] = [];
  let size = 0;
  for await (const chunk of bytes) {
    size += chunk.length;
    if (size > MAX_ZIP_BYTES) {
      throw new Error(`It is a zip archive of over ${MAX_ZIP_BYTES / 1e6} MB. Unpack it, and open the file inside.`);
    }
    parts.push(new Blob([chunk]));
  }
  const zip = new Blob(parts);
  const { buffer } = await directoryOf(zip);
  const files: ZippedFile[] = [];
  for (let at = 0; at < buffer.byteLength; ) {
    const entry = new DataView(buffer, at);
    if (entry.byteLength < 46 || entry.getUint32(0, true) !== ENTRY_SIGNATURE) throw new Error(DAMAGED);
    const nameEnd = at + 46 + entry.getUint16(28, true);
    files.push({ name: new TextDecoder().decode(buffer.slice(at + 46, nameEnd)), read: () => contentOf(zip, entry) });
    at = nameEnd + entry.getUint16(30, true) + entry.getUint16(32, true);
  }
  return files;
}
