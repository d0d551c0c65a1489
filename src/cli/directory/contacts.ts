import { Directory } from '../../directory/directory.js';
import type { Batch } from '../../directory/formats/batch.js';
import { shownName } from '../../directory/person.js';
import type { Contact } from '../../protocol/contact.js';
import type { SourceView } from '../../protocol/directory.js';
import { EngineClient } from '../../protocol/client.js';
import { countOf } from '../../protocol/text.js';
import { pathsFor } from '../engine-process.js';
import { complain, printAll, printJson, show } from '../output.js';
import { nudgeEngine } from '../tell-engine.js';
import { stamp } from '../times.js';

const MOST_LISTED = 500;
const LARGE_SLICE = 10_000;

const stored = (): Promise<typeof import('../stored.js')> => import('../stored.js');

export function tellRemarks(name: string, { understood, skipped, warnings }: Omit<Batch, 'contacts'>): void {
  complain(`${name}: ${understood}`);
  for (const { line, reason } of skipped) complain(`Line ${line} was not used: ${reason}`);
  for (const { line, reason } of warnings) complain(`Line ${line}: ${reason}`);
}

async function searchStored(text: string, limit: number): Promise<Contact[]> {
  const [{ withStored }, { ContactIndex }, { queriesFor }] = await Promise.all([
    stored(),
    import('../../directory/contact-index.js'),
    import('../../directory/query.js'),
  ]);
  return withStored(async ({ stores, plan }) => {
    const index = new ContactIndex(new Directory(stores));
    await index.catchUp(LARGE_SLICE);
    return (await index.search(queriesFor(text, plan), limit)).map(({ person }) => person.contact);
  });
}

export async function search(
  text: string,
  options: { limit: number; json?: boolean; practice?: boolean },
): Promise<void> {
  const limit = Math.min(options.limit, MOST_LISTED);
  const client = await EngineClient.connect(pathsFor(!!options.practice).socket);
  const found = client ? await client.request('contacts', { text, limit }) : await searchStored(text, limit);
  const lines = found.map(({ name, company, numbers }) => {
    const ways = numbers.map(({ label, number }) => `${label} ${number}`.trim());
    return [name, company, ...ways].filter(Boolean).join('  ');
  });
  const named = found.map((contact) => ({ ...contact, name: shownName(contact) }));
  show(options, named, lines, 'Nobody matches.');
}

export async function exportAll({
  format,
  json,
}: {
  format: 'csv' | 'vcard';
  json?: boolean;
}): Promise<void> {
  const { writeContacts } = await import('../../directory/formats/write.js');
  await (
    await stored()
  ).withStored(async ({ stores }) => {
    const all: Contact[][] = [];
    for await (const page of new Directory(stores).pages()) all.push(page);
    if (json) return printJson(all.flat());
    let pieces: string[] = [];
    for (const piece of writeContacts(all.flat(), format)) {
      if (pieces.push(piece) < 1000) continue;
      await printAll(pieces);
      pieces = [];
    }
    await printAll(pieces);
  });
}

export async function sources({
  sync,
  drop,
  json,
}: {
  sync?: boolean;
  drop?: string;
  json?: boolean;
}): Promise<void> {
  const [{ dropSource }, { statusOf, syncSource }] = await Promise.all([
    import('../../directory/importing.js'),
    import('../../directory/syncing.js'),
  ]);
  const views = await (
    await stored()
  ).withStored(async ({ stores, settings, paths, plan }) => {
    const directory = new Directory(stores);
    const copies = async (): Promise<SourceView[]> =>
      (await Promise.all(directory.stores.map((store) => store.sources()))).flat();
    if (drop !== undefined) {
      if (!(await copies()).some(({ name }) => name === drop))
        throw new Error(`There is no copy of a source "${drop}".`);
      for (const store of directory.stores) await dropSource(store, drop);
    }
    if (sync)
      for (const source of settings.sources)
        await syncSource(directory, source, paths.config, plan, Date.now(), (batch) =>
          tellRemarks(source.name, batch),
        );
    const all = [
      ...(await copies()),
      ...(await Promise.all(settings.sources.map((source) => statusOf(directory, source)))),
    ];
    return [
      ...new Map(
        all.map(({ name, contacts, syncedAt, problem }) => [name, { name, contacts, syncedAt, problem }]),
      ).values(),
    ];
  });
  await nudgeEngine('contacts-reload', {});
  if (sync && views.some(({ problem }) => problem)) process.exitCode = 1;
  const lines = views.map(({ name, contacts, syncedAt, problem }) => {
    const copy = syncedAt ? `${countOf(contacts, 'contact')}, synced ${stamp(syncedAt)}` : 'never synced';
    return `${name}: ${copy}${problem && `. The last sync failed: ${problem}`}`;
  });
  show({ json }, views, lines, 'There are no sources. They are set under [[sources]].');
}
