import type { ErrorValue, Value } from '../values/value';
import type { Program } from './compile';
import { SCOPE_NAMES } from './scope';
import { SNIPPET_FILE } from './snippet';

/**
 * One expression that runs a snippet and gives a promise of its answer. It needs no `eval` and leaves no global.
 * The snippet starts on line 2, and sees neither the runtime's names nor its strict mode.
 * The runtime gets the engine's own constructors, whatever the page has put under their names.
 */
export function snippetSource({ code, isExpression }: Program, runtime: string, id: string, timeoutMs: number): string {
  const [open, close] = isExpression ? ['return (', ')'] : ['', ''];
  return `((task, start) => start(task))(({ ${SCOPE_NAMES} }) => (async () => {${open}
${code}
${close}})(), (task) => { const launch = { id: ${JSON.stringify(id)}, timeoutMs: ${timeoutMs}, task };
const Promise = (async () => {})().constructor, Function = (() => {}).constructor, Object = ({}).constructor;
const Array = [].constructor, String = ''.constructor, Number = (0).constructor;
const Symbol = Object.getOwnPropertySymbols(Array.prototype)[0].constructor;
${runtime}
//# sourceURL=${SNIPPET_FILE}
return launch.answer; })`;
}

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
