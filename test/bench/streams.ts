/** Yields `{ name, value, unit?, atMost?, atLeast?, detail? }` for each figure. `quick` must stay under two minutes. */
export async function* streams(_options) {}
