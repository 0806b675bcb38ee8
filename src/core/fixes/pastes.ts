/** A fix's edits as text that a person can carry over to a template or a source file. */
import { groupRows } from '../report/groups';
import { fixKey } from '../report/trial';
import type { MadeFix } from './plan';
import { edited, inOrder, type Span, type TextEdit } from './site/edits';
import { editableTextOf, type SiteFile } from './site/file';

export interface Paste {
  /** The page, style sheet or script. */
  url: string;
  before: string;
  after: string;
}

/** How far to look for the start and the end of a tag or a rule. */
const REACH = 400;
/** Enough to find a place by, in a script or an overlong tag. */
const CONTEXT = 30;
const MAX_PASTES = 20;

/** The tag or the CSS rule that an edit is in. */
function surroundings(text: string, { start, end }: Span, { type }: SiteFile): Span {
  const [from, to] = [Math.max(0, start - REACH), Math.min(text.length, end + REACH)];
  const [left, right] = [text.slice(from, start), text.slice(end, to)];
  const isInTag = type === 'document' && /<[a-z][^<>]*$/i.test(left);
  const opening = (isInTag ? /<[^<>]*$/ : /(?<=^|[{}>;/])[^{}>;/]*(\{[^{}]*\}?)?$/).exec(left);
  const isClosed = !isInTag && text[end - 1] === '}';
  const closing = isClosed ? 0 : right.indexOf(isInTag ? '>' : '}') + 1 || null;
  if (type === 'script' || !opening || closing === null)
    return { start: Math.max(0, start - CONTEXT), end: Math.min(text.length, end + CONTEXT) };
  return { start: from + opening.index, end: end + closing };
}

type FileAt = (url: string) => SiteFile | undefined;

/** A file's edits to itself are left out. */
function pastesOf(fix: Pick<MadeFix, 'url' | 'edits'>, fileAt: FileAt): Paste[] {
  const pastes: Paste[] = [];
  for (const [url, edits] of groupRows(fix.edits, (edit) => edit.url)) {
    const file = url !== fix.url && pastes.length < MAX_PASTES ? fileAt(url) : undefined;
    const text = file && editableTextOf(file)?.text;
    if (!file || !text) continue;
    const places: (Span & { edits: TextEdit[] })[] = [];
    for (const edit of inOrder(edits)) {
      const [span, last] = [surroundings(text, edit, file), places.at(-1)];
      if (!last || span.start >= last.end) places.push({ ...span, edits: [edit] });
      else Object.assign(last, { end: Math.max(last.end, span.end), edits: [...last.edits, edit] });
    }
    for (const { start, end, edits: inside } of places) {
      const before = text.slice(start, end);
      const moved = inside.map((edit) => ({ ...edit, start: edit.start - start, end: edit.end - start }));
      pastes.push({ url, before: before.trim(), after: edited(before, moved).trim() });
    }
  }
  return pastes.slice(0, MAX_PASTES);
}

/** By `fixKey`. The fixes of one file change the same tags, so the first of them has the pastes of all. */
export const pastesByFix = (fixes: readonly MadeFix[], fileAt: FileAt): Record<string, Paste[]> =>
  Object.fromEntries(
    Array.from(
      groupRows(fixes, ({ url }) => url),
      ([url, all]) => [fixKey(all[0] as MadeFix), pastesOf({ url, edits: all.flatMap(({ edits }) => edits) }, fileAt)],
    ),
  );
