// Bundles with source maps, made to order.
import { encodedMappings, presortedDecodedMap } from '@jridgewell/trace-mapping';

/** Joins `[source, code]` pieces into one file. A piece with the source `null` is unmapped. */
export function bundleOf(pieces) {
  const sources = [...new Set(pieces.map(([source]) => source).filter(Boolean))];
  const lines = [[]];
  let column = 0;
  for (const [source, code] of pieces) {
    for (const [i, line] of code.split('\n').entries()) {
      if (i > 0) [column] = [0, lines.push([])];
      if (line) lines.at(-1).push(source ? [column, sources.indexOf(source), 0, 0] : [column]);
      column += line.length;
    }
  }
  const mappings = encodedMappings(presortedDecodedMap({ version: 3, sources, names: [], mappings: lines }));
  return { code: pieces.map(([, code]) => code).join(''), map: { version: 3, sources, names: [], mappings } };
}

/** Minified code of exactly `length` characters, which compresses about as real code does. */
export function codeOf(length, seed = 1) {
  let [code, state] = ['', seed];
  const word = () => {
    state = (state * 48_271) % 2_147_483_647;
    return `v${(state % 50_000).toString(36)}`;
  };
  while (code.length < length - 60) code += `function ${word()}(a){return a.${word()}+${word()}};`;
  return code.padEnd(length, ';');
}
