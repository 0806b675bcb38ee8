import { isKeptComment, minifying } from './minifying';
import type { Statement, Token } from './site/css';
import type { TextEdit } from './site/edits';

/** A space after one of these would become a part of it, or a line break is what ends it. */
const OPEN_ENDED = /\\[\da-f]{0,6}$/i;

export async function styleEdits(css: string): Promise<TextEdit[]> {
  const [{ eachStatement }, { tokenTypes: Type }] = await Promise.all([
    import('./site/css'),
    import('css-tree/tokenizer'),
  ]);
  const textOf = ({ start, end }: Token): string => css.slice(start, end);
  const edits: TextEdit[] = [];
  let previous: Token | undefined;

  /** What must stay of the spaces and comments before `next`, or `null` for all of them. */
  function keptOf(gap: Token[], next: Token | undefined, { name, ending, tokens }: Statement): string | null {
    const [before, after] = [previous ? textOf(previous) : '', next ? textOf(next) : ''];
    if (previous?.type === Type.BadString || OPEN_ENDED.test(before.slice(-7))) return null;
    // Only at the very start would it count.
    if (!previous && after === '@charset') return null;
    const startsInside = previous !== undefined && previous.start >= (tokens[0]?.start ?? 0);
    // Scripts read a custom property's value as it is written. In `--x: ;` the space is that value.
    if (name.startsWith('--') && startsInside && !(next?.type === Type.Colon && before === name)) {
      const opensValue = previous === tokens.find(({ type }) => type === Type.Colon);
      return opensValue && !/^[;}!]?$/.test(after) ? '' : null;
    }
    const isSelector = ending === '{' && !name.startsWith('@');
    const isTight = (token: string): boolean => /^[{};,]?$/.test(token) || (isSelector && token === '>');
    // Without its space, the selector `a: hover` would begin to match.
    const followsName = before === ':' && (ending !== '{' || /^@(media|container)$/i.test(name));
    const opens = previous?.type === Type.Function || before === '(';
    if (isTight(before) || isTight(after) || followsName || opens || after === ')' || after === '!') return '';
    // A comment parts two tokens without being a space, which in a selector would mean more.
    return gap.some(({ type }) => type === Type.WhiteSpace) ? ' ' : '/**/';
  }

  eachStatement(css, (statement) => {
    let gap: Token[] = [];
    function close(next?: Token): void {
      const [start, end] = [gap[0]?.start ?? 0, gap.at(-1)?.end ?? 0];
      const kept = gap.length > 0 ? keptOf(gap, next, statement) : null;
      if (kept !== null && kept !== css.slice(start, end)) edits.push({ start, end, text: kept });
      gap = [];
    }
    for (const token of statement.tokens) {
      if (token.type === Type.WhiteSpace || (token.type === Type.Comment && !isKeptComment(textOf(token)))) {
        gap.push(token);
        continue;
      }
      if (!statement.name && statement.ending === '}' && previous?.type === Type.Semicolon && textOf(token) === '}') {
        edits.push({ start: previous.start, end: token.start, text: '' });
        gap = [];
      }
      close(token);
      previous = token;
    }
    close();
  });
  return edits;
}

export const styles = minifying('stylesheet', styleEdits);
