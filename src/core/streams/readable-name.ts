import { nameFromUrl, safeFileName, withoutExtension } from './file-name';

const IMAGE_NAME = /\.(a?png|jpe?g|gif|webp|avif|bmp|tiff?|svg|heic)$/i;

/** An image service has the file's address in its query, as in `/_next/image?url=%2Fhero.jpg`. */
const namesInQuery = (url: string): string[] =>
  URL.canParse(url) ? Array.from(new URL(url).searchParams.values(), (value) => value.split('?')[0] ?? value) : [];

/** What a person would call an image, without its extension. It is safe as a file's name. */
export function imageStem({ url, fileName }: { url: string; fileName?: string | null }): string {
  const own = nameFromUrl(url);
  const name = fileName ?? [own, ...namesInQuery(url)].find((each) => IMAGE_NAME.test(each)) ?? own;
  return withoutExtension(safeFileName(name));
}
