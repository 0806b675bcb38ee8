import type { Command } from '../command';

export const stream: Command = {
  usage: 'weighbridge stream',
  async run() {
    throw new Error('"stream" is not built yet.');
  },
};
