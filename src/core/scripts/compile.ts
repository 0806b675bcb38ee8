import { type Options, parse, parseExpressionAt } from 'acorn';
import { type ErrorValue, errorValue } from '../values/value';
import { MAX_CODE_LENGTH } from './snippet';
import { SNIPPET_FILE } from './stack';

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

/** Its stack has the form of a running snippet's, so that `lineOf` reads both. */
function syntaxError(cause: string, line: number, column: number): Compiled {
  const message = `${cause} (line ${line}, column ${column})`;
  const stack = `SyntaxError: ${message}\n    at ${SNIPPET_FILE}:${line}:${column}`;
  return { ok: false, error: errorValue('SyntaxError', message, stack) };
}

/** Read as an expression first, so that `{ a: 1 }` is an object and not a block. */
function asLoneExpression(code: string): string | null {
  try {
    const { end } = parseExpressionAt(code, 0, OPTIONS);
    const alone = parse(code.slice(end), OPTIONS).body.every(({ type }) => type === 'EmptyStatement');
    return alone ? code.slice(0, end) : null;
  } catch {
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
  try {
    parse(code, OPTIONS);
    return { ok: true, program: { code, isExpression: false } };
  } catch (error) {
    const { message, loc } = error as Error & { loc?: { line: number; column: number } };
    return syntaxError(message.replace(/ \(\d+:\d+\)$/, ''), loc?.line ?? 1, (loc?.column ?? 0) + 1);
  }
}
