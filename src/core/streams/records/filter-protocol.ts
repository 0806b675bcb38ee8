import type { Bytes } from '../bytes';
import type { Verdicts } from '../host';

/** To the sandbox page: with ports, lend a worker for each; without, take the lease's workers back. */
export interface FilterLease {
  lease: string;
}

/** To a worker. `rows` is a JSON array in UTF-8, whose buffer is transferred. */
export interface FilterBatch {
  expression: string;
  rows: Bytes;
}

/** From a worker, one for each batch and in the same order. */
export type FilterAnswer = Verdicts | { failure: string };
