import * as v from 'valibot';
import { messageOf } from '../errors';
import { MAX_CODE_LENGTH, MAX_NAME_LENGTH, type Snippet, WORLDS } from './snippet';

const FORMAT = 'weighbridge-snippets';
const FORMAT_VERSION = 1;
export const MAX_FILE_BYTES = 50_000_000;

const header = v.object({ format: v.literal(FORMAT), formatVersion: v.number() });
const body = v.object({
  snippets: v.pipe(
    v.array(
      v.object({
        name: v.pipe(v.string(), v.trim(), v.nonEmpty(), v.maxLength(MAX_NAME_LENGTH)),
        code: v.pipe(v.string(), v.maxLength(MAX_CODE_LENGTH)),
        world: v.optional(v.pipe(v.string(), v.trim(), v.toLowerCase(), v.picklist(WORLDS)), 'main'),
      }),
    ),
    v.maxLength(5000, 'A file can hold at most 5,000 snippets'),
  ),
});

export const writeSnippetFile = (snippets: readonly Snippet[]): string =>
  `${JSON.stringify({ format: FORMAT, formatVersion: FORMAT_VERSION, snippets }, null, 2)}\n`;

/** Reads UTF-8, or UTF-16 as Windows saves it. A legacy code page is refused, since a guess would change the code. */
export function decodeSource(bytes: Uint8Array): string {
  const [first, second] = bytes;
  const little = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const big = (first === 0xfe && second === 0xff) || first === 0;
  try {
    return new TextDecoder(little ? 'utf-16le' : big ? 'utf-16be' : 'utf-8', { fatal: true }).decode(bytes);
  } catch {
    throw new Error('The file is not UTF-8 or UTF-16 text. Save it as UTF-8 and try again.');
  }
}

export function readSnippetFile(bytes: Uint8Array): Snippet[] {
  const text = decodeSource(bytes);
  let data: unknown;
  try {
    data = JSON.parse(text);
  } catch (error) {
    throw new Error(`The file is not JSON (${messageOf(error)}). Choose a file made by Export.`);
  }
  if (!v.is(header, data)) throw new Error('The file holds no Weighbridge snippets. Choose a file made by Export.');
  if (data.formatVersion > FORMAT_VERSION) {
    throw new Error('The file comes from a newer Weighbridge. Update the extension to open it.');
  }
  const parsed = v.safeParse(body, data, { abortEarly: true });
  if (parsed.success) return parsed.output.snippets;
  const [issue] = parsed.issues;
  throw new Error(
    `The file is damaged at ${v.getDotPath(issue)}: ${issue.message.slice(0, 200)}. Nothing was imported.`,
  );
}
