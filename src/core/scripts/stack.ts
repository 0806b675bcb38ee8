import type { ErrorValue, Value } from '../values/value';

export const SNIPPET_FILE = 'snippet.js';

/** The end of a stack frame in the snippet, as against a page's own file of that name. */
const PLACE = /(?<=^ {4}at (?:.* \(|async )?snippet\.js:)\d+(?=:\d+\)?$)/m;

const isError = (value: Value): value is ErrorValue => typeof value === 'object' && value?.kind === 'error';

/** Gives an error and its causes the line numbers of the editor, and drops the frames of the code around the snippet. */
export function withSnippetLines(error: ErrorValue, code: string): ErrorValue {
  const lineCount = code.split(/\r\n|[\n\r\u2028\u2029]/).length;
  let innermost = true;
  const frames = error.stack.split('\n').flatMap((frame) => {
    const found = frame.length < 1000 && PLACE.exec(frame);
    if (!found) return [frame];
    const line = Number(found[0]) - 1;
    // V8 places the start of a lone expression at the `return` that was put before it.
    const atStart = innermost && line === 0;
    innermost = false;
    if (atStart) return [`    at ${SNIPPET_FILE}:1:1`];
    return line >= 1 && line <= lineCount ? [frame.replace(PLACE, String(line))] : [];
  });
  return {
    ...error,
    stack: frames.join('\n'),
    entries: error.entries.map(([key, item]) => [key, isError(item) ? withSnippetLines(item, code) : item]),
  };
}

/** The snippet's line at which an error arose. */
export function lineOf({ stack }: ErrorValue): number | null {
  const frame = stack.split('\n').find((each) => each.length < 1000 && PLACE.test(each));
  return frame ? Number(PLACE.exec(frame)?.[0]) : null;
}
