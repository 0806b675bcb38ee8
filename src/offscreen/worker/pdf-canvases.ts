// pdf.js makes its scratch canvases and its filters with a document, which a worker lacks. Shadows and gradients come as
// masks that need those filters, so they are applied here, pixel by pixel, as an image is drawn.

type Context = OffscreenCanvasRenderingContext2D;
/** What each level of a channel, from 0 to 255, becomes. */
type TransferMap = ArrayLike<number> | null | undefined;
type Filter = (pixels: Uint8ClampedArray) => void;

export interface Surface {
  canvas: OffscreenCanvas;
  context: Context;
}

const filters = new Map<string, Filter>();
const names = new Map<string, string>();

/** Each is named by a CSS filter that changes nothing, so that a context saves and restores it by itself. */
function named(key: string, filter: Filter): string {
  const name = names.get(key) ?? `hue-rotate(${360 * (names.size + 1)}deg)`;
  names.set(key, name);
  filters.set(name, filter);
  return name;
}

function setChannel(pixels: Uint8ClampedArray, channel: number, map: TransferMap): void {
  if (map) for (let at = channel; at < pixels.length; at += 4) pixels[at] = map[pixels[at] as number] as number;
}

export class FilterFactory {
  addFilter(maps: TransferMap[] | null): string {
    if (!maps) return 'none';
    return named(`colour ${maps.join(';')}`, (pixels) => {
      for (const channel of [0, 1, 2]) setChannel(pixels, channel, maps[maps.length === 1 ? 0 : channel]);
    });
  }

  addAlphaFilter = (map: TransferMap): string => named(`alpha ${map}`, (pixels) => setChannel(pixels, 3, map));

  /** The weights are those of the PDF specification. What is transparent counts as black. */
  addLuminosityFilter = (map: TransferMap): string =>
    named(`luminosity ${map}`, (pixels) => {
      const level = (at: number): number => pixels[at] as number;
      for (let at = 0; at < pixels.length; at += 4)
        pixels[at + 3] = ((0.3 * level(at) + 0.59 * level(at + 1) + 0.11 * level(at + 2)) * level(at + 3)) / 255;
      setChannel(pixels, 3, map);
    });

  destroy(): void {}
}

function plainSurface(width: number, height: number): Surface {
  const canvas = new OffscreenCanvas(width, height);
  return { canvas, context: canvas.getContext('2d', { willReadFrequently: true }) as Context };
}

export class CanvasFactory {
  create(width: number, height: number): Surface {
    const surface = plainSurface(width, height);
    const { context } = surface;
    const draw = context.drawImage.bind(context) as (image: CanvasImageSource, ...place: number[]) => void;
    context.drawImage = (image: CanvasImageSource, ...place: number[]): void => {
      const name = context.filter;
      const filter = filters.get(name);
      if (!filter) return void draw(image, ...place);
      const whole = image as ImageBitmap;
      const isPart = place.length === 8;
      const [left = 0, top = 0, wide = whole.width, high = whole.height] = isPart ? place : [];
      const copy = plainSurface(Math.max(1, Math.ceil(wide)), Math.max(1, Math.ceil(high)));
      copy.context.drawImage(image, -left, -top);
      const pixels = copy.context.getImageData(0, 0, copy.canvas.width, copy.canvas.height);
      filter(pixels.data);
      copy.context.putImageData(pixels, 0, 0);
      context.filter = 'none';
      draw(copy.canvas, ...(isPart ? [0, 0, ...place.slice(2)] : place));
      context.filter = name;
    };
    return surface;
  }

  reset({ canvas }: Surface, width: number, height: number): void {
    Object.assign(canvas, { width, height });
  }

  destroy(surface: Surface): void {
    this.reset(surface, 0, 0);
  }
}
