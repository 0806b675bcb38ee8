import { type Options, parse, parseExpressionAt } from 'acorn';
import { type ErrorValue, errorValue } from '../values/value';
import { MAX_CODE_LENGTH, SNIPPET_FILE } from './snippet';

const OPTIONS: Options = {
  ecmaVersion: 'latest',
  allowAwaitOutsideFunction: true,
  allowReturnOutsideFunction: true,
  preserveParens: true,
};

export interface Program {
  code: string;
  /** A lone expression, whose value is the result. Anything else is the body of an async function. */
  isExpression: boolean;
}

export type Compiled = { ok: true; program: Program } | { ok: false; error: ErrorValue };

/** The error's stack has the form of a running snippet's, so that `lineOf` reads both. */
function syntaxErrorIn(source: string, linesBefore: number): Compiled | null {
  try {
    parse(source, OPTIONS);
    return null;
  } catch (error) {
    const { message: cause, loc } = error as Error & { loc?: { line: number; column: number } };
    const [line, column] = loc ? [loc.line - linesBefore, loc.column + 1] : [1, 1];
    const message = `${cause.replace(/ \(\d+:\d+\)$/, '')} (line ${line}, column ${column})`;
    const stack = `SyntaxError: ${message}\n    at ${SNIPPET_FILE}:${line}:${column}`;
    return { ok: false, error: errorValue('SyntaxError', message, stack) };
  }
}

/** Read as an expression first, so that `{ a: 1 }` is an object and not a block. */
function asLoneExpression(code: string): string | null {
  try {
    const { end } = parseExpressionAt(code, 0, OPTIONS);
    const alone = parse(code.slice(end), OPTIONS).body.every(({ type }) => type === 'EmptyStatement');
    return alone ? code.slice(0, end) : null;
  } catch {
    // It is then parsed as a function's body, which reports any syntax error.
    return null;
  }
}

/** Checks a snippet before it runs, because `chrome.userScripts` answers a syntax error with a bare `null`. */
export function compile(text: string): Compiled {
  if (text.length > MAX_CODE_LENGTH) {
    return { ok: false, error: errorValue('RangeError', 'A snippet can have at most 1,000,000 characters.') };
  }
  const code = text.replace(/^#!/, '//');
  const expression = asLoneExpression(code);
  if (expression !== null) return { ok: true, program: { code: expression, isExpression: true } };
  // On its own the code cannot close the function around it; inside one, `await` is no name.
  return (
    syntaxErrorIn(code, 0) ??
    syntaxErrorIn(`async () => {\n${code}\n}`, 1) ?? { ok: true, program: { code, isExpression: false } }
  );
}
