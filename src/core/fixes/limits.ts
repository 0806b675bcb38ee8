/** The limits of what a fix takes on. */

/** A body that fits in one packet gains nothing from any fix. */
export const MIN_BYTES = 1400;
/** A decoded picture takes four bytes a pixel, and as many again while it is encoded. */
export const MAX_IMAGE_PIXELS = 50_000_000;
/** The most that WebP can hold. */
export const MAX_IMAGE_SIDE = 16_383;
/** Parsing takes about 50 MB for each megabyte of script. */
export const MAX_MINIFIED_BYTES = 5_000_000;
/** Unpacked. A font with all of Chinese, Japanese and Korean takes about 20 MB. */
export const MAX_FONT_BYTES = 32_000_000;
