/** The settings with which fixes are measured. Findings quote them, so that a saving can be reproduced. */

/** What `CompressionStream` and most servers use. */
export const GZIP_LEVEL = 6;
/** Quick enough for a server that compresses as it sends. Files compressed ahead of time at 11 come out smaller. */
export const BROTLI_QUALITY = 5;
export const WEBP_QUALITY = 80;
/** Vite and webpack inline smaller assets on purpose, and base64 makes 4 KiB into this. */
export const MIN_INLINE_BYTES = 5500;
