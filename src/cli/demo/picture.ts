import { encodePng } from './png';

type Color = [red: number, green: number, blue: number];

const mix = (from: Color, to: Color, share: number): Color =>
  from.map((value, i) => value + ((to[i] as number) - value) * share) as Color;

const SKIES: [top: Color, horizon: Color][] = [
  [
    [44, 72, 140],
    [250, 184, 134],
  ],
  [
    [70, 140, 200],
    [216, 236, 240],
  ],
  [
    [74, 44, 110],
    [240, 140, 130],
  ],
];
const LAND: Color = [16, 32, 52];
const RIDGES = 4;

/** A PNG of hills under a sky. Its grain keeps it from compressing, as a photograph's would. */
export function landscape(width: number, height: number, scene: number): Buffer {
  const [top, horizon] = SKIES[scene % SKIES.length] as [Color, Color];
  const stride = 1 + width * 3;
  const pixels = Buffer.alloc(stride * height);
  const sky = Array.from({ length: height }, (_, y) => mix(top, horizon, Math.min(1, (1.8 * y) / height)));
  const hills = Array.from({ length: RIDGES }, (_, i) => mix(horizon, LAND, 0.35 + 0.2 * i));
  let random = scene + 1;
  for (let x = 0; x < width; x++) {
    const wave = (i: number): number => Math.sin((x / width) * (5 + 2 * i) + 2.4 * (i + scene));
    const crests = hills.map((_, i) => height * (0.5 + 0.12 * i + 0.06 * wave(i) + 0.012 * wave(i + 9)));
    for (let y = 0; y < height; y++) {
      const color = (hills[crests.findLastIndex((crest) => y > crest)] ?? sky[y]) as Color;
      random = (Math.imul(random, 1_664_525) + 1_013_904_223) >>> 0;
      for (let i = 0; i < 3; i++) pixels[y * stride + 1 + x * 3 + i] = (color[i] as number) + (random >>> 30);
    }
  }
  return encodePng(width, height, 'rgb', pixels, 1);
}
