export interface Section {
  name: string;
  bytes: number;
}

const NAMES = 'custom type import function table memory global export start element code data datacount tag'.split(' ');
const PREAMBLE_BYTES = 8;
const MAX_SECTIONS = 1000;
const MAX_NAME_BYTES = 100;

function leb128(bytes: number[], from: number): { value: number; end: number } | null {
  let value = 0;
  for (let at = from; at < Math.min(bytes.length, from + 5); at++) {
    const byte = bytes[at] as number;
    value += (byte & 0x7f) * 128 ** (at - from);
    if (byte < 0x80) return { value, end: at + 1 };
  }
  return null;
}

/** Reads the section headers of a WebAssembly module as it goes by. Whether the module is valid is the compiler's to say. */
export class SectionReader {
  readonly sections: Section[] = [];
  #skip = PREAMBLE_BYTES;
  #header: number[] = [];

  push(chunk: Uint8Array): void {
    let at = 0;
    while (at + this.#skip < chunk.length) {
      at += this.#skip;
      this.#skip = 0;
      this.#header.push(chunk[at++] as number);
      this.#readHeader();
    }
    this.#skip -= chunk.length - at;
  }

  #readHeader(): void {
    const header = this.#header;
    if (header.length > MAX_NAME_BYTES + 11 || this.sections.length >= MAX_SECTIONS) this.#skip = Infinity;
    const size = leb128(header, 1);
    if (!size) return;
    let name = NAMES[header[0] as number] ?? `unknown ${header[0]}`;
    if (header[0] === 0 && size.value > 0) {
      const length = leb128(header, size.end);
      if (!length || header.length < length.end + Math.min(length.value, MAX_NAME_BYTES)) return;
      name = `custom "${new TextDecoder().decode(Uint8Array.from(header.slice(length.end)))}"`;
    }
    this.sections.push({ name, bytes: size.value });
    this.#skip += Math.max(0, size.end + size.value - header.length);
    this.#header = [];
  }
}
