// Named imports in a module of their own, so that the rest of the library is left out of the lazy chunk.
export {
  createMD5 as md5,
  createSHA1 as sha1,
  createSHA256 as sha256,
  createSHA384 as sha384,
  createSHA512 as sha512,
} from 'hash-wasm';
