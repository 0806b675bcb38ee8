/** Quotes, backslashes, control characters, and the surrogates and noncharacters that Chrome may not pass on. */
const UNSAFE = /[^ !#-[\]-\ud7ff\ue000-\ufdcf]/g;

const escaped = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;

/** JSON text of an answer or news. Pages replace `JSON.stringify`, and some libraries put a `toJSON` on every array. */
export function serialize(data: unknown): string {
  if (typeof data === 'string') return `"${data.replace(UNSAFE, escaped)}"`;
  if (typeof data !== 'object' || data === null) return `${data}`;
  // Unlike `join`, `+=` copies nothing, so a deep value is not copied once for each level.
  let text = '';
  if (Array.isArray(data)) {
    for (const item of data) text += (text && ',') + serialize(item);
    return `[${text}]`;
  }
  for (const key of Object.keys(data)) text += `${text && ','}"${key}":${serialize(data[key as keyof object])}`;
  return `{${text}}`;
}
