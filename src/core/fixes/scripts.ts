import { logged } from '../log';
import { isKeptComment, minifying } from './minifying';
import type { Span, TextEdit } from './site/edits';

const WORD = /[\w$\\#\u0080-\uffff]/;
/** The last character of one token and the first of the next, where they would read as an operator or a comment. */
const FUSING = new Set(['++', '--', '//', '/*', '<!', '</', '->']);

interface Parsed {
  tokens: (Span & { isLiteral: boolean })[];
  comments: Span[];
  /** The ends of the tokens after which a line break stands for a semicolon. */
  breaks: Set<number>;
}

async function parsed(text: string, sourceType: 'script' | 'module'): Promise<Parsed> {
  const { parse, tokTypes } = await import('acorn');
  const found: Parsed = { tokens: [], comments: [], breaks: new Set() };
  parse(text, {
    ecmaVersion: 'latest',
    sourceType,
    onToken: ({ type, start, end }) =>
      void found.tokens.push({ start, end, isLiteral: type === tokTypes.num || type === tokTypes.regexp }),
    onComment: (_isBlock, _text, start, end) => void found.comments.push({ start, end }),
    onInsertedSemicolon: (end) => void found.breaks.add(end),
  });
  return found;
}

/** Only the parser knows a regular expression from a division, and which line breaks end a statement. */
export async function scriptEdits(text: string): Promise<TextEdit[] | null> {
  const found = await parsed(text, 'script')
    // Only a module may have imports and a top-level `await`.
    .catch(() => parsed(text, 'module'))
    .catch(logged('Parsing a script'));
  if (!found) return null;
  const { tokens, comments, breaks } = found;
  const edits: TextEdit[] = [];
  let nextComment = 0;
  for (const [i, { start: end }] of tokens.entries()) {
    const { end: start = 0, isLiteral = false } = tokens[i - 1] ?? {};
    if (start === end) continue;
    const [last, first] = [text.charAt(start - 1), text.charAt(end)];
    const inside: string[] = [];
    for (let each = comments[nextComment]; each && each.start < end; each = comments[++nextComment]) {
      inside.push(text.slice(each.start, each.end));
    }
    // A function with nothing but a long comment is an old way to write a text, which `toString` reads.
    if (last === '{' && first === '}' && inside.some((comment) => comment.includes('\n'))) continue;
    // A licence may run over several line comments.
    if (inside.some(isKeptComment)) continue;
    const needsBreak = breaks.has(start) && first !== '}' && first !== '';
    const needsSpace =
      FUSING.has(last + first) || (isLiteral && first === '.') || ((isLiteral || WORD.test(last)) && WORD.test(first));
    const kept = needsBreak ? '\n' : needsSpace ? ' ' : '';
    if (text.slice(start, end) !== kept) edits.push({ start, end, text: kept });
  }
  return edits;
}

export const scripts = minifying('script', scriptEdits);
