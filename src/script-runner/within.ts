/** The promise's value, or `fallback` once `ms` have passed. For calls that a blocked page never answers. */
export function within<Value, Fallback>(
  ms: number,
  promise: Promise<Value>,
  fallback: Fallback,
): Promise<Value | Fallback> {
  const late = Promise.withResolvers<Fallback>();
  const timer = setTimeout(late.resolve, ms, fallback);
  return Promise.race([promise, late.promise]).finally(() => clearTimeout(timer));
}
