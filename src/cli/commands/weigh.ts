import type { Command } from '../command';

export const weigh: Command = {
  usage: 'weighbridge weigh',
  async run() {
    throw new Error('"weigh" is not built yet.');
  },
};
