/** Minifies as far as is safe for any code: white space and comments go, and local names in scripts are shortened. */

/** Minifiers break lines no sooner than this. */
const SHORT_LINE = 200;
const MIN_LOOSE_SHARE = 0.1;
const MIN_LOOSE_LENGTH = 2000;

/** A quick look, which spares minifying what is minified already. */
export function looksUnminified(text: string): boolean {
  const inlineMap = text.lastIndexOf('# sourceMappingURL=data:');
  let loose = inlineMap >= 0 && !/['"`]/.test(text.slice(inlineMap)) ? text.length - inlineMap : 0;
  for (let start = 0; start < text.length; ) {
    const end = text.indexOf('\n', start) + 1 || text.length;
    if (end - start < SHORT_LINE) loose += end - start;
    start = end;
  }
  return loose >= Math.max(MIN_LOOSE_LENGTH, text.length * MIN_LOOSE_SHARE);
}

/** `null` for a script that cannot be parsed. */
export async function minifyScript(text: string): Promise<string | null> {
  const { minify } = await import('terser');
  // Top-level names stay, since other scripts may use them. Only a module may have a top-level `await`.
  const attempt = (module: boolean) => minify(text, { compress: false, module });
  const result = await attempt(false)
    .catch(() => attempt(true))
    .catch(() => null);
  return result?.code ?? null;
}

/** A comment, white space, a string, a bare `url()`, an escape, or a run of other characters. */
const CSS_TOKEN =
  /\/\*[\s\S]*?(?:\*\/|$)|\s+|"(?:[^"\\\n]+|\\[\s\S])*"?|'(?:[^'\\\n]+|\\[\s\S])*'?|url\((?!\s*["'])[^)]*\)?|\\[\s\S]|[\w-]+|[\s\S]/gi;
const NEEDS_NO_SPACE_AFTER = new Set('{};,:(>');
const NEEDS_NO_SPACE_BEFORE = new Set('{};,)>!');

/** Keeps the `/*!` comments that hold licences. */
export function minifyStyles(text: string): string {
  const kept: string[] = [];
  let spaced = false;
  for (const [token] of text.matchAll(CSS_TOKEN)) {
    if (/^\s/.test(token)) spaced = true;
    if (/^(\s|\/\*(?!!))/.test(token)) continue;
    const last = kept.at(-1);
    // In `--x: ;` the space is the value.
    const isValue = last === ':' && (token === ';' || token === '}');
    if (token === '}' && last === ';') kept.pop();
    const needed = last && !NEEDS_NO_SPACE_AFTER.has(last) && !NEEDS_NO_SPACE_BEFORE.has(token);
    if (spaced && (needed || isValue)) kept.push(' ');
    kept.push(token);
    spaced = false;
  }
  return kept.join('');
}
