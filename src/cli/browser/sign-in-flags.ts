// The part of signing in that Chrome must be told as it starts.
import { createHash } from 'node:crypto';
import { isIP } from 'node:net';
import { connect } from 'node:tls';
import { printable, warn } from '../terminal';
import type { LaunchOptions } from './launch';
import { type Session, withSession } from './session';
import { type SignInOptions, typedCookies, unusedStateRemark, whileSignedIn } from './sign-in';

const HANDSHAKE_MS = 10_000;

/** The hash of a server's public key, or nothing where there is no handshake: loading the page then says why. */
function keyHashOf({ hostname, port }: URL): Promise<string[]> {
  const host = hostname.replace(/^\[|\]$/g, '');
  // Chrome knows by itself that these names are the machine's own, and Node does not.
  const address = host.endsWith('.localhost') ? 'localhost' : host;
  return new Promise((resolve) => {
    const server = { host: address, port: Number(port || 443), ...(!isIP(host) && { servername: host }) };
    const socket = connect({ ...server, rejectUnauthorized: false, timeout: HANDSHAKE_MS }, () => {
      const key = socket.getPeerX509Certificate()?.publicKey.export({ type: 'spki', format: 'der' });
      resolve(key ? [createHash('sha256').update(key).digest('base64')] : []);
      socket.destroy();
    });
    socket.on('timeout', () => socket.destroy());
    socket.on('error', () => {}).on('close', () => resolve([]));
  });
}

export async function signInFlags(addresses: readonly string[], options: SignInOptions): Promise<string[]> {
  // A cookie ordinarily goes to every port of its host.
  const flags = typedCookies(options).length ? ['--enable-features=EnablePortBoundCookies'] : [];
  if (!options.insecure) return flags;
  // A plain address on the usual port mostly redirects to the secure one.
  const urls = addresses
    .map((address) => new URL(address))
    .filter(({ protocol, port }) => /^(https|wss):/.test(protocol) || !port);
  const servers = [...new Map(urls.map((url) => [url.host, url])).values()];
  const hashes = (await Promise.all(servers.map(keyHashOf))).flat();
  // Ignoring certificate errors altogether would trust every third party too, and turn the cache off.
  return hashes.length ? [...flags, `--ignore-certificate-errors-spki-list=${[...new Set(hashes)].join(',')}`] : flags;
}

/** `withSession`, signed in to the origins of `addresses`. */
export async function withSignedInSession<Result>(
  addresses: readonly string[],
  options: SignInOptions,
  use: (session: Session) => Promise<Result>,
  launch: Pick<LaunchOptions, 'preferences'> = {},
): Promise<Result> {
  const remarks = addresses.map((address) => unusedStateRemark(address, options));
  if (remarks.every(Boolean) && remarks[0]) warn(printable(remarks[0]));
  const flags = await signInFlags(addresses, options);
  const signedIn = (session: Session): Promise<Result> =>
    whileSignedIn(session.protocol, addresses, options, (refusal) => {
      if (refusal) warn(printable(refusal));
      return use(session);
    });
  return withSession(signedIn, { ...launch, flags });
}
