import { existsSync } from 'node:fs';

const MAX_SECONDS = 86_400;

/** Reads an option given in seconds, and answers in milliseconds. */
export function parseSeconds(option: string, text: string | undefined, fallback: number): number {
  const seconds = text === undefined ? fallback : Number(text);
  if (!(seconds > 0 && seconds <= MAX_SECONDS)) {
    throw new Error(`--${option} takes a number of seconds above 0 and up to ${MAX_SECONDS}, not "${text}".`);
  }
  return Math.ceil(seconds * 1000);
}

/** Reads a page's address as the address bar would: `example.com` is https, `localhost:3000` is http. */
export function parsePageUrl(text: string): string {
  const local = /^(localhost|[\w.-]+\.localhost|[\d.]{7,}|\[[\da-f:]+\])(:\d+)?([/?#]|$)/i.test(text);
  const bareHost = /^[\p{L}\d-]+(\.[\p{L}\d-]+)+(:\d+)?([/?#]|$)/u.test(text);
  const address = local ? `http://${text}` : bareHost ? `https://${text}` : text;
  if (!URL.canParse(address) || !/^https?:$/.test(new URL(address).protocol)) {
    throw new Error('This is not a web address. Give one that starts with http:// or https://.');
  }
  return new URL(address).href;
}

/** Without quotes, the shell splits a header or a list of cookies, and its secret would be taken for a page's address. */
export function refuseSplitSecrets(args: readonly string[]): void {
  const words = args.flatMap((word) => /^(--(?:header|cookie))=(.*)$/s.exec(word)?.slice(1) ?? word);
  for (const [i, flag] of words.entries()) {
    const [value = '', next = '-'] = words.slice(i + 1, i + 3);
    const isCut =
      /^[^:]*:\s*(bearer|basic|token)?$|;$/i.test(value) && !/^(-|https?:\/\/)/i.test(next) && !existsSync(next);
    if (/^--(header|cookie)$/.test(flag) && isCut) {
      throw new Error(`The value of ${flag} seems to be split at a space. Put quotes around the whole of it.`);
    }
  }
}
