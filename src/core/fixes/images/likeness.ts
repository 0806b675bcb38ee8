/** How alike two pictures of one size look. */
import type { Pixels } from '../tools';

export const TILE = 128;
const BLOCK = 4;
/** The constants of SSIM, from Wang, Bovik, Sheikh and Simoncelli (2004). */
const [C1, C2] = [(0.01 * 255) ** 2, (0.03 * 255) ** 2];
/** A window whose mean colour is off by this much of 255 counts as half alike. */
const HALF_ALIKE_COLOUR = 32;
/** What is summed over each block: both brightnesses, their squares, their product, and two errors in colour. */
const SUMS = 6;

export interface Likeness {
  /** From 0 to 1, over the whole picture. */
  mean: number;
  /** The same for the worst tile of 128 pixels a side. */
  worst: number;
}

/** Sums one row of blocks, with both pictures drawn over the `backdrop` grey. */
function sumBlocks(a: Pixels, b: Pixels, row: number, backdrop: number, sums: Float64Array): void {
  const [p, q, across] = [a.data, b.data, sums.length / SUMS];
  sums.fill(0);
  for (let y = row * BLOCK; y < (row + 1) * BLOCK; y++) {
    for (let x = 0; x < across * BLOCK; x++) {
      const i = (Math.min(y, a.height - 1) * a.width + Math.min(x, a.width - 1)) * 4;
      const pa = (p[i + 3] as number) / 255;
      const qa = (q[i + 3] as number) / 255;
      const pr = p[i] as number;
      const pg = p[i + 1] as number;
      const pb = p[i + 2] as number;
      const qr = q[i] as number;
      const qg = q[i + 1] as number;
      const qb = q[i + 2] as number;
      const u = (0.299 * pr + 0.587 * pg + 0.114 * pb - backdrop) * pa + backdrop;
      const v = (0.299 * qr + 0.587 * qg + 0.114 * qb - backdrop) * qa + backdrop;
      const at = Math.floor(x / BLOCK) * SUMS;
      (sums[at] as number) += u;
      (sums[at + 1] as number) += v;
      (sums[at + 2] as number) += u * u + v * v;
      (sums[at + 3] as number) += u * v;
      (sums[at + 4] as number) += (pr - pg) * pa - (qr - qg) * qa;
      (sums[at + 5] as number) += (pb - pg) * pa - (qb - qg) * qa;
    }
  }
}

function likenessOver(a: Pixels, b: Pixels, backdrop: number, contrast: number): Likeness {
  const [c1, c2, halfAlike] = [C1 / contrast ** 2, C2 / contrast ** 2, HALF_ALIKE_COLOUR / contrast];
  const blocksIn = (side: number): number => Math.max(2, Math.ceil(side / BLOCK));
  const [across, down] = [blocksIn(a.width), blocksIn(a.height)];
  const cellsIn = (side: number): number => Math.max(1, Math.round((2 * side) / TILE));
  const [cellsAcross, cellsDown] = [cellsIn(a.width), cellsIn(a.height)];
  const cells = Array.from({ length: cellsAcross * cellsDown }, () => ({ sum: 0, count: 0 }));
  let [above, below] = [new Float64Array(across * SUMS), new Float64Array(across * SUMS)];
  sumBlocks(a, b, 0, backdrop, below);
  for (let row = 1; row < down; row++) {
    [above, below] = [below, above];
    sumBlocks(a, b, row, backdrop, below);
    const meanAt = (i: number): number =>
      ((above[i] as number) + (above[i + SUMS] as number) + (below[i] as number) + (below[i + SUMS] as number)) /
      (4 * BLOCK * BLOCK);
    for (let column = 0; column < across - 1; column++) {
      const at = column * SUMS;
      const u = meanAt(at);
      const v = meanAt(at + 1);
      const variances = meanAt(at + 2) - u * u - v * v;
      const covariance = meanAt(at + 3) - u * v;
      const ssim = ((2 * u * v + c1) * (2 * covariance + c2)) / ((u * u + v * v + c1) * (variances + c2));
      const colour = 1 / (1 + (meanAt(at + 4) ** 2 + meanAt(at + 5) ** 2) / halfAlike ** 2);
      const cell =
        cells[Math.floor((row * cellsDown) / down) * cellsAcross + Math.floor((column * cellsAcross) / across)];
      if (!cell) continue;
      cell.sum += ssim * colour;
      cell.count++;
    }
  }
  const means = cells.map(({ sum, count }) => sum / count);
  // A tile is two cells by two, so tiles overlap, and a fault on the edge of one is in the middle of another.
  const tiles = means.map((_, i) => {
    const [x, y] = [Math.min(i % cellsAcross, cellsAcross - 2), Math.min(Math.floor(i / cellsAcross), cellsDown - 2)];
    const at = (right: number, lower: number): number =>
      means[Math.max(0, y + lower) * cellsAcross + Math.max(0, x + right)] ?? 1;
    return (at(0, 0) + at(1, 0) + at(0, 1) + at(1, 1)) / 4;
  });
  return { mean: means.reduce((x, y) => x + y) / means.length, worst: tiles.reduce((x, y) => Math.min(x, y)) };
}

function hasTransparency({ data }: Pixels): boolean {
  for (let i = 3; i < data.length; i += 4) if (data[i] !== 255) return true;
  return false;
}

/**
 * SSIM in windows of 8 pixels a side, lowered by errors in colour. What shows through is tried over light and dark.
 * `contrast` is the share of it that the page leaves them, which is below 1 under a veil.
 */
export function likenessOf(original: Pixels, copy: Pixels, contrast = 1): Likeness {
  const both = (hasTransparency(original) ? [255, 32] : [0]).map((backdrop) =>
    likenessOver(original, copy, backdrop, contrast),
  );
  return { mean: Math.min(...both.map(({ mean }) => mean)), worst: Math.min(...both.map(({ worst }) => worst)) };
}
