/** What to type for one of our commands. Someone who came by `npm start` in a clone has no `cordboard`. */
export function ownCommand(words = ''): string {
  const { npm_lifecycle_event: script, npm_package_name: name } = process.env;
  if (script !== 'start' || name !== 'cordboard') return `cordboard ${words}`.trim();
  return words ? `npm start -- ${words}` : 'npm start';
}
