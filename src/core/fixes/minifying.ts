/**
 * What minifying scripts and style sheets have in common. Only white space and comments go, as edits by position. So no
 * name or string changes, the file keeps its encoding, and its source map can be moved along.
 */
import { sniff, textOf } from '../body';
import { formatBytes } from '../units';
import { type EditedBody, leftAlone, type MakingFix } from './define';
import { MAX_MINIFIED_BYTES } from './limits';
import { edited, type TextEdit } from './site/edits';
import { editableTextOf } from './site/file';

/** Minifiers break lines no sooner than this. */
const SHORT_LINE = 200;
const MIN_LOOSE_SHARE = 0.1;
const MIN_LOOSE_LENGTH = 2000;
/** Less than this is not worth a changed file, which returning visitors download again. */
const MIN_SAVED_SHARE = 0.02;

/** A quick look, which spares minifying what is minified already. */
function looksUnminified(text: string): boolean {
  const inlineMap = text.lastIndexOf('# sourceMappingURL=data:');
  let loose = inlineMap >= 0 && !/['"`]/.test(text.slice(inlineMap)) ? text.length - inlineMap : 0;
  for (let start = 0; start < text.length; ) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    if (end - start < SHORT_LINE) loose += end - start;
    start = end;
  }
  return loose >= Math.max(MIN_LOOSE_LENGTH, text.length * MIN_LOOSE_SHARE);
}

/** A licence, or the name of a source or of a map that is not inline. `comment` includes its delimiters. */
export const isKeptComment = (comment: string): boolean =>
  /^\/[*/]!|^#!|^\/[*/][#@] ?source(URL=|MappingURL=(?!data:))/.test(comment) ||
  (!/^\/[*/][#@] ?sourceMappingURL/.test(comment) && /@preserve|licen[cs]e|copyright|©|\(c\) \d/i.test(comment));

/** `editsFor` answers in order, or with `null` for a text that it cannot parse. */
export const minifying = (
  type: 'script' | 'stylesheet',
  editsFor: (text: string) => Promise<TextEdit[] | null>,
): MakingFix<undefined, EditedBody | null> => ({
  appliesTo: (body) =>
    body.type === type && /text|json/.test(sniff(body.bytes).kind) && looksUnminified(textOf(body.bytes, body.charset)),
  async make(body) {
    if (body.bytes.length > MAX_MINIFIED_BYTES) {
      throw leftAlone(
        'too-large',
        `It was not minified, since the limit for that is ${formatBytes(MAX_MINIFIED_BYTES)}.`,
      );
    }
    const source = editableTextOf(body);
    const edits = source && (await editsFor(source.text));
    const bytes = edits && source.encode(edited(source.text, edits));
    if (!bytes) throw leftAlone('unreadable', 'It could not be parsed, so it was not minified.');
    return bytes.length < body.bytes.length ? { bytes, headers: [], edits } : null;
  },
  inSite: {
    group: 'code',
    async plan(file, site, make) {
      const lock = site.lockOf(file);
      if (lock) throw leftAlone(lock.code, lock.reason);
      const made = await make(undefined);
      if (!made || made.bytes.length > file.bytes.length * (1 - MIN_SAVED_SHARE)) return null;
      const edits = made.edits.map((edit) => ({ ...edit, url: file.url }));
      return { files: [], edits, afterBytes: made.bytes.length, note: 'Minified' };
    },
  },
});
