/** Reads CSS as far as editing it needs: its statements, and the addresses in them. */
import { tokenTypes as Type, tokenize } from 'css-tree/tokenizer';
import { string, url } from 'css-tree/utils';
import type { Span } from './edits';

export interface Token extends Span {
  type: number;
}

/** The tokens up to a `{`, `;` or `}` that ends a statement, and that one. Only the text's last may have none. */
export interface Statement {
  tokens: Token[];
  ending: '{' | ';' | '}' | '';
  /** Its first token that is no space or comment, such as `color` or `@media`. */
  name: string;
}

const CLOSERS = new Map([
  [Type.Function, Type.RightParenthesis],
  [Type.LeftParenthesis, Type.RightParenthesis],
  [Type.LeftSquareBracket, Type.RightSquareBracket],
  [Type.LeftCurlyBracket, Type.RightCurlyBracket],
]);
const ENDINGS = new Map<number, Statement['ending']>([
  [Type.LeftCurlyBracket, '{'],
  [Type.Semicolon, ';'],
  [Type.RightCurlyBracket, '}'],
]);

export const isBlank = ({ type }: Token): boolean => type === Type.WhiteSpace || type === Type.Comment;

/** css-tree's parser gives up on most nested rules, so statements are cut from its tokens. */
export function eachStatement(css: string, visit: (statement: Statement) => void): void {
  let statement: Statement = { tokens: [], ending: '', name: '' };
  const open: number[] = [];
  tokenize(css, (type, start, end) => {
    const token = { type, start, end };
    statement.tokens.push(token);
    // A custom property's value may hold a block.
    const isValue = open.length > 0 || (type === Type.LeftCurlyBracket && statement.name.startsWith('--'));
    const ending = isValue ? undefined : ENDINGS.get(type);
    if (ending) {
      visit({ ...statement, ending });
      statement = { tokens: [], ending: '', name: '' };
      return;
    }
    if (!statement.name && !isBlank(token)) statement.name = css.slice(start, end);
    const closer = CLOSERS.get(type);
    if (closer !== undefined) open.push(closer);
    else if (type === open.at(-1)) open.pop();
  });
  visit(statement);
}

/** A whole `url()`, or a string that stands for one in `image-set()`. */
export interface CssUrl extends Span {
  /** Without quotes and escapes. */
  written: string;
  /** The function that holds it, such as `image-set`. */
  within: string | null;
}

/** From its name to the end of its value, `!important` included. */
export interface Declaration extends Span {
  /** In lower case, unless it is a custom property. */
  property: string;
  value: Span;
  urls: CssUrl[];
}

/** From the start of its selector or at-rule to the end of its `}`. */
export interface Rule extends Span {
  /** Such as `.hero` or `@font-face`. Empty for the declarations of a `style` attribute. */
  prelude: string;
  parent: Rule | null;
  declarations: Declaration[];
}

function urlsAmong(css: string, tokens: readonly Token[]): CssUrl[] {
  const urls: CssUrl[] = [];
  const functions: string[] = [];
  for (const [i, { type, start, end }] of tokens.entries()) {
    const [text, within] = [css.slice(start, end), functions.at(-1) ?? null];
    const [before, after] = [tokens[i - 1], tokens[i + 1]];
    if (type === Type.Function || type === Type.LeftParenthesis) functions.push(text.slice(0, -1).toLowerCase());
    else if (type === Type.RightParenthesis) functions.pop();
    else if (type === Type.Url) urls.push({ start, end, written: url.decode(text), within });
    else if (type === Type.String && within?.endsWith('image-set')) {
      urls.push({ start, end, written: string.decode(text), within });
    } else if (type === Type.String && within === 'url' && before && after?.type === Type.RightParenthesis) {
      const outer = functions.at(-2) ?? null;
      urls.push({ start: before.start, end: after.end, written: string.decode(text), within: outer });
    }
  }
  return urls;
}

/** The rules that name an address, with all their own declarations. */
export function rulesWithUrls(css: string): Rule[] {
  const top: Rule = { start: 0, end: css.length, prelude: '', parent: null, declarations: [] };
  const found = new Set<Rule>();
  let rule = top;
  eachStatement(css, ({ tokens, ending, name }) => {
    const last = tokens.at(-1);
    const words = (ending ? tokens.slice(0, -1) : tokens).filter((token) => !isBlank(token));
    const [start, end] = [words[0]?.start ?? last?.start ?? 0, words.at(-1)?.end ?? last?.start ?? 0];
    if (ending === '{') {
      rule = {
        start,
        end: css.length,
        prelude: css.slice(start, end),
        parent: rule === top ? null : rule,
        declarations: [],
      };
      return;
    }
    if (words[0]?.type === Type.Ident && words[1]?.type === Type.Colon) {
      const urls = urlsAmong(css, words);
      const property = name.startsWith('--') ? name : name.toLowerCase();
      rule.declarations.push({ start, end, property, value: { start: words[2]?.start ?? end, end }, urls });
      if (urls.length > 0) found.add(rule);
    }
    if (ending === '}' && last && rule !== top) {
      rule.end = last.end;
      rule = rule.parent ?? top;
    }
  });
  return [...found];
}
