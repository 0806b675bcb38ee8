// Works out which parts of a style sheet are in use. Chrome gives a whole `@layer` or nesting parent as used for one
// rule inside it, and says nothing of rules that match no element, such as `@font-face`.
import { eachStatement, isBlank } from '../fixes/site/css';

/** A stretch of a style sheet, in characters. */
export interface CodeRange {
  startOffset: number;
  endOffset: number;
}

/** A rule, or a statement such as a declaration or an `@import`. */
interface Statement extends CodeRange {
  /** Just after its `{`, if it has one. */
  bodyOffset?: number;
  children: Statement[];
}

/** Rules that hold others, which Chrome tracks one by one. */
const GROUP = /^@(media|supports|layer|container|scope|starting-style|-moz-document)\b/i;
const KEYFRAMES = /^@(?:-\w+-)?keyframes\s+(.*?)\s*\{$/is;
const FAMILY = /font-family\s*:\s*([^;}]+)/i;
const NAMING = /^(?:--[^:]+|(?:-\w+-)?animation(?:-name)?|font(?:-family)?)\s*:(.*)/is;
/** Deeper rules are taken as a part of the one around them. */
const MAX_DEPTH = 100;

function statementsOf(text: string): Statement[] {
  const root: Statement = { startOffset: 0, endOffset: text.length, children: [] };
  const around = [root];
  let tooDeep = 0;
  eachStatement(text, ({ tokens, ending }) => {
    const [first, endOffset] = [tokens.find((token) => !isBlank(token)), tokens.at(-1)?.end ?? 0];
    const parent = around.at(-1) ?? root;
    if (tooDeep > 0 || (ending === '{' && around.length > MAX_DEPTH)) {
      tooDeep += Number(ending === '{') - Number(ending === '}');
      return;
    }
    if (!first) return;
    const statement: Statement = { startOffset: first.start, endOffset, children: [] };
    if (first.end < endOffset || ending !== '}') parent.children.push(statement);
    if (ending === '{') around.push(Object.assign(statement, { bodyOffset: endOffset, endOffset: text.length }));
    else if (ending === '}' && parent !== root) {
      statement.endOffset--;
      parent.endOffset = endOffset;
      around.pop();
    }
  });
  return root.children;
}

const plainName = (name: string): string =>
  name
    .trim()
    .replace(/^["']|["']$/g, '')
    .toLowerCase();

export class SheetUse {
  readonly #statements: Statement[];
  readonly #matched = new Set<Statement>();

  constructor(readonly text: string) {
    this.#statements = statementsOf(text);
  }

  /** Takes a range that Chrome calls used. It stands for the rule that it ends in, and for those around that. */
  add({ endOffset }: CodeRange): void {
    for (let level = this.#statements; ; ) {
      let [low, high] = [0, level.length];
      while (low < high) {
        const middle = (low + high) >> 1;
        if ((level[middle] as Statement).endOffset < endOffset) low = middle + 1;
        else high = middle;
      }
      const rule = level[low];
      if (rule?.bodyOffset === undefined || rule.startOffset >= endOffset) return;
      this.#matched.add(rule);
      if (rule.endOffset === endOffset) return;
      level = rule.children;
    }
  }

  /** The words in used rules that could name an animation or a font family. */
  *names(): Generator<string> {
    for (const rule of this.#matched) {
      for (const { startOffset, endOffset, bodyOffset } of rule.children) {
        const value = bodyOffset === undefined && NAMING.exec(this.text.slice(startOffset, endOffset))?.[1];
        if (value) yield* (value.match(/"[^"]*"|'[^']*'|[^\s,;()!]+/g) ?? []).map(plainName);
      }
    }
  }

  /** What is in use, given the animations and font families that the page names. */
  usedRanges(names: ReadonlySet<string>, statements = this.#statements): CodeRange[] {
    return statements.flatMap((rule): CodeRange | CodeRange[] => {
      const { startOffset, bodyOffset, endOffset, children } = rule;
      if (bodyOffset === undefined) return rule;
      const prelude = this.text.slice(startOffset, bodyOffset);
      const isGroup = GROUP.test(prelude);
      if (prelude.startsWith('@') && !isGroup) {
        const isFont = /^@font-face/i.test(prelude);
        const name = (isFont ? FAMILY.exec(this.text.slice(bodyOffset, endOffset)) : KEYFRAMES.exec(prelude))?.[1];
        // Nothing tells whether an `@property`, an `@page` or an escaped name is needed, so it is not called unused.
        return name === undefined || name.includes('\\') || names.has(plainName(name)) ? rule : [];
      }
      const isMatched = this.#matched.has(rule);
      const rules = children.filter((child) => child.bodyOffset !== undefined);
      if (rules.length === 0) return isMatched ? rule : [];
      const inside = this.usedRanges(names, isMatched ? children : rules);
      if (!isMatched && inside.length === 0) return [];
      return [{ startOffset, endOffset: bodyOffset }, ...inside, { startOffset: endOffset - 1, endOffset }];
    });
  }
}

/** Runs in the page: the font families that it has asked for, and the animations of its elements. */
export function readStyleNames(): string[] {
  const names = new Set<string>();
  for (const { family, status } of document.fonts) if (status !== 'unloaded') names.add(family);
  for (const element of document.querySelectorAll('*')) {
    for (const pseudo of [null, '::before', '::after'])
      for (const name of getComputedStyle(element, pseudo).animationName.split(',')) names.add(name);
  }
  return [...names];
}

export const namesOf = (sheets: Iterable<SheetUse>, inPage: Iterable<string>): Set<string> =>
  new Set([...Array.from(inPage, plainName), ...[...sheets].flatMap((sheet) => [...sheet.names()])]);
