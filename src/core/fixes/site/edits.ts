/** Changes to a text by position, which leave all else in it as it was. */

/** In characters of a file's original text, without its byte-order mark. */
export interface Span {
  start: number;
  end: number;
}

/** Puts `text` in place of a span. An empty span is an insertion. */
export interface TextEdit extends Span {
  text: string;
}

export interface Edit extends TextEdit {
  /** The file to change. */
  url: string;
}

/** Sorted, and with an edit that several fixes ask for made once. Insertions at one place keep their order. */
export function inOrder(edits: readonly TextEdit[]): TextEdit[] {
  const unique = new Map(edits.map((edit) => [`${edit.start} ${edit.end} ${edit.text}`, edit]));
  return [...unique.values()].sort((a, b) => a.start - b.start || a.end - b.end);
}

/** Adds to sorted `edits` those of the sorted `optional` ones that touch none of them. */
export function withOptional(edits: readonly TextEdit[], optional: readonly TextEdit[]): TextEdit[] {
  let next = 0;
  const free = optional.filter(({ start, end }) => {
    while ((edits[next]?.end ?? start) < start) next++;
    return (edits[next]?.start ?? Number.POSITIVE_INFINITY) > end;
  });
  return [...edits, ...free].sort((a, b) => a.start - b.start || a.end - b.end);
}

/** The edits must be in order. */
export function edited(text: string, edits: readonly TextEdit[]): string {
  const parts: string[] = [];
  let done = 0;
  for (const edit of edits) {
    if (edit.start < done) throw new Error(`Two fixes change the same text, at character ${edit.start}.`);
    parts.push(text.slice(done, edit.start), edit.text);
    done = edit.end;
  }
  return parts.join('') + text.slice(done);
}
