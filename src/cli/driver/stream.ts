export async function stream(_input: unknown, _onProgress: (progress: unknown) => void): Promise<unknown> {
  throw new Error('"stream" is not built yet.');
}
