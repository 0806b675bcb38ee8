/** Keeps a source map true when its file is edited. */
import { decode, encode, type SourceMapSegment } from '@jridgewell/sourcemap-codec';
import { textOf } from '../../body';
import { utf8 } from '../../bytes';
import { logged } from '../../log';
import { edited, type TextEdit } from './edits';
import { fileLike, type SiteFile } from './file';

/** `null` for a file that is no map, or is an index of maps. */
export function plainMapIn({ bytes }: SiteFile): { mappings: string } | null {
  try {
    const map = JSON.parse(textOf(bytes));
    return typeof map?.mappings === 'string' ? map : null;
  } catch (error) {
    return logged('Reading a source map')(error) ?? null;
  }
}

const lineStartsOf = (text: string): number[] => [
  0,
  ...Array.from(text.matchAll(/\r\n?|\n/g), ({ 0: ending, index }) => index + ending.length),
];

/** The map of `text` once the edits, which must be in order, are made. */
export function shiftedMap(file: SiteFile, text: string, edits: readonly TextEdit[]): SiteFile | null {
  const map = plainMapIn(file);
  if (!map) return null;
  const [before, after] = [lineStartsOf(text), lineStartsOf(edited(text, edits))];
  const lines: SourceMapSegment[][] = after.map(() => []);
  let [next, shift, line] = [0, 0, 0];
  for (const [oldLine, segments] of decode(map.mappings).entries()) {
    for (const segment of segments) {
      const offset = Math.min((before[oldLine] ?? text.length) + segment[0], before[oldLine + 1] ?? text.length);
      for (let edit = edits[next]; edit && edit.end <= offset; edit = edits[++next]) {
        shift += edit.text.length - (edit.end - edit.start);
      }
      // A position inside replaced text moves to the start of its replacement.
      const moved = Math.min(offset, edits[next]?.start ?? offset) + shift;
      while ((after[line + 1] ?? Number.POSITIVE_INFINITY) <= moved) line++;
      segment[0] = moved - (after[line] ?? 0);
      // Of the segments that end up at one place, the last is that of the code which stands there.
      if (lines[line]?.at(-1)?.[0] === segment[0]) lines[line]?.pop();
      lines[line]?.push(segment);
    }
  }
  return fileLike(file, { bytes: utf8(JSON.stringify({ ...map, mappings: encode(lines) })) });
}
