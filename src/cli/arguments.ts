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
