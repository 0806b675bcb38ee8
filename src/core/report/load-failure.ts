const CAUSES: [RegExp, string][] = [
  [/CONNECTION_REFUSED/, 'The connection was refused. Check that the server is running and the port is right.'],
  [/NAME_NOT_RESOLVED|NAME_RESOLUTION/, 'The host name was not found. Check its spelling and your network.'],
  [
    /CERT_/,
    'The certificate is not trusted. If it is your own, as on a staging site, accept it on Chrome’s warning page (--insecure for the command).',
  ],
  [/SSL_/, 'The secure connection failed. Check the certificate, or whether the server speaks plain http.'],
  [/TIMED_OUT/, 'The server did not answer in time. Check that it is up, or allow more time.'],
  [
    /^STAYED/,
    'The page asked whether to leave it, and the answer was to stay. Save your work there, and weigh it again.',
  ],
  [/^ASKING/, 'The page is asking whether to leave it. Answer its prompt, and weigh it again.'],
  [/TOO_MANY_REDIRECTS/, 'The page redirects in a loop. Check the server’s redirect rules.'],
  [/UNSAFE_PORT/, 'Chrome refuses to connect to this port. Serve the page on another one.'],
  [/ABORTED/, 'The address gave a download or an empty answer, not a page. To read a file, stream it.'],
  [/EMPTY_RESPONSE|CONNECTION_(RESET|CLOSED)/, 'The server closed the connection early. Check its logs.'],
  [
    /AUTH/,
    'The server asks for a password. Sign in first (--header for the command, or the right password in the address, as in https://name:password@host/).',
  ],
];

/** Says in plain words why a page did not load, given Chrome's error code and the status of any answer. */
export function loadFailure(code: string, status?: number | null): string {
  // Chrome shows a page of its own in place of an error that has no body.
  if (status && status >= 400 && !/AUTH/.test(code))
    return `The server answered ${status} with an empty page. Check the address, and the server’s logs.`;
  const cause = CAUSES.find(([pattern]) => pattern.test(code))?.[1] ?? 'The page did not load. Check the address.';
  return code.startsWith('net::') ? `${cause} (${code})` : cause;
}
