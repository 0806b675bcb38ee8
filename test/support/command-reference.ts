// The manual's reference for the command holds each command's own help, which is made from the option declarations.
export const COMMAND_PAGE = 'docs/command.md';

const commands = import.meta.glob('../../src/cli/commands/*.ts');

export const helpMarker = (name) => `<!-- The help of ${name}, written by npm run docs -->`;

/** Puts each command's help into the code block under its marker. The page gives the exit statuses in one table. */
export async function withCurrentHelp(page) {
  let text = page;
  for (const [path, load] of Object.entries(commands)) {
    const name = /(\w+)\.ts$/.exec(path)[1];
    const help = (await load())[name].usage.replace(/\n+Exit status:.*/, '');
    const block = new RegExp(`(?<=${helpMarker(name)}\n\n\`\`\`text\n).*?(?=\`\`\`)`, 's');
    text = text.replace(block, () => `${help}\n`);
  }
  return text;
}
