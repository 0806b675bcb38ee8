/** Registers the job list's listeners. */
export function startJobs(): void {}
