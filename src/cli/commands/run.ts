import type { Command } from '../command';

export const run: Command = {
  usage: 'weighbridge run',
  async run() {
    throw new Error('"run" is not built yet.');
  },
};
