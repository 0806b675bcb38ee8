import { createHash, generateKeyPairSync, sign } from 'node:crypto';
import { Duplex } from 'node:stream';
import { createServer } from 'node:tls';

const { publicKey, privateKey } = generateKeyPairSync('ec', { namedCurve: 'P-256' });
const key = publicKey.export({ type: 'spki', format: 'der' });

/** Makes Chrome trust this one key. Ignoring certificate errors in general would also turn off its cache. */
export const TRUST_FLAG = `--ignore-certificate-errors-spki-list=${createHash('sha256').update(key).digest('base64')}`;

function der(tag, ...parts) {
  const body = Buffer.concat(parts.map((part) => Buffer.from(part)));
  const { length } = body;
  const size = length < 128 ? [length] : length < 256 ? [0x81, length] : [0x82, length >> 8, length & 255];
  return Buffer.concat([Buffer.from([tag, ...size]), body]);
}

/** Node cannot make a certificate, and the project keeps no private key, so this writes the smallest one by hand. */
function selfSigned() {
  const ecdsaWithSha256 = der(0x30, der(0x06, Buffer.from('2a8648ce3d040302', 'hex')));
  const name = der(0x30, der(0x31, der(0x30, der(0x06, [0x55, 4, 3]), der(0x0c, 'localhost'))));
  const validity = der(0x30, der(0x17, '200101000000Z'), der(0x17, '491231000000Z'));
  const signed = der(0x30, der(0xa0, der(2, [2])), der(2, [1]), ecdsaWithSha256, name, validity, name, key);
  const certificate = der(0x30, signed, ecdsaWithSha256, der(0x03, [0], sign('sha256', signed, privateKey)));
  return {
    key: privateKey.export({ type: 'pkcs8', format: 'pem' }),
    cert: `-----BEGIN CERTIFICATE-----\n${certificate.toString('base64')}\n-----END CERTIFICATE-----\n`,
  };
}

/** Puts TLS before a plain server, whose connections get a `bytesWritten` of the plain text. */
export const tlsFront = (server, protocol = 'h2') =>
  createServer({ ...selfSigned(), ALPNProtocols: [protocol] }, (socket) => {
    const plain = new Duplex({
      read() {},
      write(chunk, _encoding, done) {
        plain.bytesWritten += chunk.length;
        socket.write(chunk, () => done());
      },
    });
    plain.bytesWritten = 0;
    socket.on('data', (chunk) => plain.push(chunk)).on('error', () => {});
    socket.on('close', () => plain.destroy());
    server.emit(
      'connection',
      plain.on('close', () => socket.destroy()),
    );
  });
