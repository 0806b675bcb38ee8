/** How a script or style sheet names its source map. */

/** The value of the last comment such as `//# name=value`, if only white space and comments come after it. */
export function trailingComment(text: string, name: string): string | null {
  let at = text.lastIndexOf(`${name}=`);
  // A map that Sass embeds can hold a source with such a comment, whose space is then escaped.
  while (at > 0 && text.endsWith('%20', at)) at = text.lastIndexOf(`${name}=`, at - 1);
  if (at < 0 || !/\/[/*][#@]\s*$/.test(text.slice(Math.max(0, at - 8), at))) return null;
  const [line = '', ...after] = text.slice(at + name.length + 1).split('\n', 20);
  const value = line.replace(/\*\/\s*$/, '').trim();
  const isLast = after.every((rest) => /^\s*($|\/[/*]|;\s*$)/.test(rest));
  // A quote means that this is a string in a program that writes such comments. Sass leaves `'` in a map that it embeds.
  const notAllowed = /^data:[^,]{0,100},%7B/.test(value) ? /["`\s]/ : /["'`\s]/;
  return value && isLast && !notAllowed.test(value) ? value : null;
}

/** The address that a script or style sheet gives for its map, as it is written. A header wins over a comment. */
export function namedMap(text: string, headers: readonly (readonly [string, string])[]): string | null {
  const header = headers.find(([name]) => name === 'sourcemap' || name === 'x-sourcemap');
  return header?.[1].trim() || trailingComment(text, 'sourceMappingURL');
}
