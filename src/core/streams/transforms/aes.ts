import type { Bytes } from '../bytes';
import type { Fields, Options } from '../fields';
import type { Capability } from '../host';

export const BLOCK_BYTES = 16;

const fields = {
  key: { kind: 'hex', label: 'Key', help: '16 or 32 bytes in hex. It is never stored.', required: true, secret: true },
  iv: { kind: 'hex', label: 'IV', help: 'The IV or first counter block: 16 bytes in hex.', required: true },
} as const satisfies Fields;

/** What the AES modes share. */
export const aes = {
  fields,
  extension: /\.(aes|enc)$/i,
  needs: (): Capability[] => ['crypto'],
  check({ key, iv }: Options<typeof fields>): void {
    if (key.length === 24) throw new Error('Chrome has no AES-192. Key (--key) must be 16 or 32 bytes.');
    if (key.length !== 16 && key.length !== 32)
      throw new Error(`Key (--key) must be 16 or 32 bytes, not ${key.length}.`);
    if (iv.length !== BLOCK_BYTES) throw new Error(`IV (--iv) must be 16 bytes, not ${iv.length}.`);
  },
};

export function importKey(key: Bytes, name: 'AES-CTR' | 'AES-CBC'): Promise<CryptoKey> {
  return crypto.subtle.importKey('raw', key, name, false, ['encrypt', 'decrypt']);
}
