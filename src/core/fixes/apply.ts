/** Puts any choice of made fixes into a site. */
import { areSameBytes } from '../bytes';
import { namedMap } from '../named-map';
import type { MadeFix } from './plan';
import { attributeOf, setAttribute } from './site/attributes';
import { edited, inOrder, type TextEdit, withOptional } from './site/edits';
import { editableTextOf, fileFinder, fileLike, type SiteFile } from './site/file';
import { hashesIn, integrityOf, isAmong } from './site/hashes';
import { type Page, pageOf } from './site/references';
import { shiftedMap } from './site/source-maps';

/** A trial applies many choices to the same files. */
const checkingPages = new WeakMap<SiteFile, Page | null>();

/** The page, if it checks any file by `integrity`. */
function checkingPage(file: SiteFile): Page | null {
  if (!checkingPages.has(file)) {
    const html = editableTextOf(file)?.text ?? '';
    checkingPages.set(file, /integrity\s*=/i.test(html) ? pageOf(file, html) : null);
  }
  return checkingPages.get(file) ?? null;
}

async function integrityEdits(
  { elements, base }: Page,
  fileAt: ReturnType<typeof fileFinder>,
  changed: ReadonlyMap<string, SiteFile>,
): Promise<TextEdit[]> {
  const edits: TextEdit[] = [];
  for (const element of elements) {
    const hashes = hashesIn(attributeOf(element, 'integrity') ?? '');
    const before = fileAt(attributeOf(element, 'src') ?? attributeOf(element, 'href') ?? '', base);
    const after = before && changed.get(before.url);
    // A hash that was wrong kept the file from running, and must go on doing so.
    if (!after || !(await isAmong(new Set(hashes), before.bytes))) continue;
    const strengths = [...new Set(hashes.map((hash) => hash.slice('sha'.length, hash.indexOf('-'))))];
    const renewed = await Promise.all(strengths.map((bits) => integrityOf(after.bytes, bits)));
    edits.push(setAttribute(element, 'integrity', renewed.join(' ')));
  }
  return edits;
}

/**
 * The changed and the new files, by address. Source maps and `integrity` attributes follow the files that they
 * describe, and every other byte of an edited file stays. Nothing that it is given is changed.
 */
export async function applyFixes(
  files: readonly SiteFile[],
  fixes: readonly MadeFix[],
): Promise<Map<string, SiteFile>> {
  const fileAt = fileFinder(files);
  const changed = new Map(fixes.flatMap((fix) => fix.files.map((file) => [file.url, file] as const)));
  const edits = new Map<string, { own: TextEdit[]; others: TextEdit[] }>();
  for (const fix of fixes) {
    for (const edit of fix.edits) {
      const lists = edits.get(edit.url) ?? { own: [], others: [] };
      lists[edit.url === fix.url ? 'own' : 'others'].push(edit);
      edits.set(edit.url, lists);
    }
  }

  function edit(file: SiteFile, more: TextEdit[] = []): void {
    const { own = [], others = [] } = edits.get(file.url) ?? {};
    if (own.length + others.length + more.length === 0) return;
    // Minifying gives way wherever another fix changes the same place.
    const all = withOptional(inOrder([...others, ...more]), own);
    const source = editableTextOf(file);
    const bytes = source?.encode(edited(source.text, all));
    if (!source || !bytes) throw new Error(`${file.url} cannot be edited in its own encoding.`);
    if (areSameBytes(bytes, file.bytes)) return;
    changed.set(file.url, fileLike(file, { bytes }));
    const named = file.type === 'document' ? null : namedMap(source.text, file.headers);
    const map = named === null ? undefined : fileAt(named, file.url);
    const shifted = map && shiftedMap(map, source.text, all);
    if (shifted) changed.set(shifted.url, shifted);
  }

  for (const file of files) if (file.type !== 'document') edit(file);
  for (const file of files.filter(({ type }) => type === 'document')) {
    const page = changed.size > 0 && !file.thirdParty ? checkingPage(file) : null;
    edit(file, page ? await integrityEdits(page, fileAt, changed) : []);
  }
  return changed;
}
