import { utf8 } from '../bytes';

const FALLBACK = 'download';
/** File systems allow 255, and Chrome adds " (1)" and ".crdownload". */
const MAX_BYTES = 200;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|clock\$|com\d|lpt\d)(\.|$)|^(desktop\.ini|thumbs\.db)$/i;
/** Extensions that Windows acts on by itself, and that Chrome therefore refuses. */
const SHELL_EXTENSION = /\.(lnk|local|scf|url|\{.*\})$/i;

const trimEdges = (name: string): string => name.replace(/^[\s.~]+/, '').replace(/[\s.~]+$/, '');

/** A name that is one plain file on every system: no folders, devices, control characters or direction tricks. */
export function safeFileName(suggested: string): string {
  const last = suggested.slice(-2000).split(/[/\\]/).findLast(trimEdges) ?? '';
  const name = trimEdges(last.normalize().replace(/[\p{C}\p{Zl}\p{Zp}<>:"|?*]/gu, '_')) || FALLBACK;
  const extension = /(\.tar)?\.[a-z\d]{1,10}$/i.exec(name)?.[0] ?? '';
  const stem = [...name.slice(0, name.length - extension.length)].slice(0, MAX_BYTES);
  while (utf8(stem.join('') + extension).length > MAX_BYTES) stem.pop();
  const short = trimEdges(stem.join('') + extension);
  return `${WINDOWS_DEVICE.test(short) ? '_' : ''}${short}${SHELL_EXTENSION.test(short) ? '.download' : ''}`;
}

export function nameFromUrl(address: string): string {
  if (!/^(http|ws)s?:/.test(address)) return FALLBACK;
  const { pathname, hostname } = new URL(address);
  const last = pathname.split('/').findLast(Boolean) ?? hostname;
  try {
    return decodeURIComponent(last);
  } catch {
    // A name with a malformed escape is used as it is.
    return last;
  }
}

export const withoutExtension = (name: string): string => name.replace(/(?<=.)\.[a-z\d]{1,10}$/i, '');
