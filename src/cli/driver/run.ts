export async function run(_input: unknown, _onProgress: (progress: unknown) => void): Promise<unknown> {
  throw new Error('"run" is not built yet.');
}
