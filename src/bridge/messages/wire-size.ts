import * as v from 'valibot';
import { compressionSchema } from '../../core/overrides/override';
import type { Compression } from '../../core/wire-size';
import { message } from './define';

const body = v.custom<Uint8Array<ArrayBuffer>>((value) => value instanceof Uint8Array);

/** Served by the offscreen document, since a service worker can start no worker. */
export const wireSizeMessages = {
  'wire.learn': message<Compression>()(v.object({ body, encoding: v.nullable(v.string()), wireBytes: v.number() })),
  'wire.size': message<number>()(v.object({ body, compression: compressionSchema })),
};
