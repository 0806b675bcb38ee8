export async function weigh(_input: unknown, _onProgress: (progress: unknown) => void): Promise<unknown> {
  throw new Error('"weigh" is not built yet.');
}
