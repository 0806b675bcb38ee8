/** How a script or style sheet names its source map. */

/** The value of the last comment such as `//# name=value`, if only white space and comments come after it. */
export function trailingComment(text: string, name: string): string | null {
  const at = text.lastIndexOf(`${name}=`);
  if (at < 0 || !/\/[/*][#@]\s*$/.test(text.slice(Math.max(0, at - 8), at))) return null;
  const [line = '', ...after] = text.slice(at + name.length + 1).split('\n', 20);
  const value = line.replace(/\*\/\s*$/, '').trim();
  const isLast = after.every((rest) => /^\s*($|\/[/*]|;\s*$)/.test(rest));
  // A quote means that this is a string in a program that writes such comments.
  return value && isLast && !/["'`\s]/.test(value) ? value : null;
}

/** The address that a script or style sheet gives for its map, as it is written. A header wins over a comment. */
export function namedMap(text: string, headers: readonly (readonly [string, string])[]): string | null {
  const header = headers.find(([name]) => name === 'sourcemap' || name === 'x-sourcemap');
  return header?.[1].trim() || trailingComment(text, 'sourceMappingURL');
}
