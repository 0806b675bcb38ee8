/** Control characters and direction overrides, with which a page's text could hide or reorder what is around it. */
const INVISIBLE = /[\p{Cc}\u2028\u2029\u202a-\u202e\u2066-\u2069]/gu;

/** One line of a page's text, of a bounded length, that reads as it is written. */
export function plainText(text: string, maxLength = 300): string {
  const line = text.length > maxLength ? `${text.slice(0, maxLength - 1)}…` : text;
  return line.toWellFormed().replace(INVISIBLE, ' ');
}
