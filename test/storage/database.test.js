import { existsSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { Backlog } from '#src/storage/backlog.js';
import { backUp, restoreFrom } from '#src/storage/backup.js';
import { Database, StorageError } from '#src/storage/database.js';
import { FakeClock } from '../lab/fake-clock.js';
import { temporaryFolder } from '../lab/machine.js';
import { storesFor } from '../lab/stored.js';

const FIRST = { name: 'notes', steps: ['CREATE TABLE notes (text TEXT NOT NULL)'] };
const SECOND = {
  name: 'notes',
  steps: [...FIRST.steps, "ALTER TABLE notes ADD COLUMN author TEXT DEFAULT 'unknown'"],
};

function opener(t) {
  const file = join(temporaryFolder(), 'test.db');
  return (schema) => {
    const database = new Database(file);
    t.teardown(() => database.close());
    return database.tables(schema);
  };
}

test('an older file is migrated once, also when two open it together; a newer one is refused', async (t) => {
  const open = opener(t);
  await open(FIRST).run("INSERT INTO notes VALUES ('kept')");
  for (const rows of await Promise.all(
    [open(SECOND), open(SECOND)].map((it) => it.all('SELECT * FROM notes')),
  ))
    t.deepEqual(rows, [{ text: 'kept', author: 'unknown' }]);
  await t.throwsAsync(open(FIRST).all('SELECT * FROM notes'), { message: /newer Cordboard/ });
});

test('a failed migration or write leaves nothing behind', async (t) => {
  const open = opener(t);
  const notes = open(FIRST);
  await t.throwsAsync(
    notes.write(async (sql) => {
      await sql.run("INSERT INTO notes VALUES ('first')");
      await sql.run('INSERT INTO notes VALUES (NULL)');
    }),
  );
  await t.throwsAsync(open({ ...SECOND, steps: [...SECOND.steps, 'nonsense'] }).all('SELECT 1'));
  await notes.run("INSERT INTO notes VALUES ('second')");
  t.deepEqual(await open(FIRST).all('SELECT * FROM notes'), [{ text: 'second' }]);
});

test('queries that stay prepared see new rows, run side by side, and let the file close', async (t) => {
  const file = join(temporaryFolder(), 'test.db');
  const database = new Database(file);
  const notes = database.tables(FIRST);
  const read = (sql, text) => sql.all('SELECT json(text) AS text FROM notes WHERE text <> ?', [text]);
  await notes.run("INSERT INTO notes VALUES ('1'), ('2')");
  t.deepEqual(await notes.read((sql) => Promise.all([read(sql, '1'), read(sql, '2')])), [
    [{ text: '2' }],
    [{ text: '1' }],
  ]);

  await notes.run("INSERT INTO notes VALUES ('not JSON')");
  await t.throwsAsync(read(notes, '1'), { message: /malformed JSON/ });
  await notes.run("UPDATE notes SET text = '3' WHERE text = 'not JSON'");
  t.deepEqual(await read(notes, '1'), [{ text: '2' }, { text: '3' }]);

  for (let more = 0; more < 100; more++) t.deepEqual(await notes.get(`SELECT ${more} AS more`), { more });
  await database.close();
  t.false(existsSync(`${file}-wal`));
});

test('the own file is private, and the shared one open to the group', async (t) => {
  const { stores } = storesFor(t, { directory: { shared: temporaryFolder() } });
  for (const database of stores.all) await database.tables(FIRST).all('SELECT 1');
  const modes = stores.all.flatMap(({ file }) =>
    [file, `${file}-wal`].map((it) => statSync(it).mode & 0o777),
  );
  t.deepEqual(modes, [0o600, 0o600, 0o660, 0o660]);
});

test('a shared file is restored under an operator who has it open, and never from a damaged backup', async (t) => {
  const directory = { shared: temporaryFolder() };
  const [{ stores }, other] = [storesFor(t, { directory }), storesFor(t, { directory })];
  const notes = other.stores.shared.tables(FIRST);
  await stores.own.tables(FIRST).all('SELECT 1');
  await notes.run("INSERT INTO notes VALUES ('before')");
  const folder = join(temporaryFolder(), 'backup');
  await backUp(stores, folder);
  await t.throwsAsync(backUp(stores, folder), { message: /there already/ });
  await notes.run("INSERT INTO notes VALUES ('after')");
  t.is((await restoreFrom(folder, stores, true, 0)).length, 2);
  t.deepEqual(await notes.all('SELECT * FROM notes'), [{ text: 'before' }]);

  const [, again] = await restoreFrom(folder, stores, true, 0);
  t.regex(again, /shared\.db\.before-19700101000001$/, 'what the first restore kept must stay');
  await t.throwsAsync(restoreFrom(join(folder, 'shared.db'), stores, true, 0), {
    message: /Give the folder/,
  });

  await notes.run("INSERT INTO notes VALUES ('later')");
  writeFileSync(join(folder, 'shared.db'), 'not a database at all, though long enough to be taken for one');
  await t.throwsAsync(restoreFrom(folder, stores, true, 1000), {
    message: /damaged, so nothing was changed/,
  });
  t.is((await notes.all('SELECT * FROM notes')).length, 2);
});

test('a backlog keeps its order through a full disk, and drops only what can never work', async (t) => {
  const clock = new FakeClock();
  const [written, reports, dropped] = [[], [], []];
  let full = true;
  const backlog = new Backlog({
    after: clock.after,
    report: (it) => reports.push(it),
    dropped: (it) => dropped.push(it.message),
  });
  const write = (value) => async () => {
    if (full) throw new StorageError('full');
    if (value === 'bad') throw new Error('bad statement');
    written.push(value);
  };
  for (const value of [1, 'bad', 2]) backlog.add(write(value));
  await backlog.flush();
  full = false;
  backlog.add(write(3));
  t.deepEqual(written, []);
  await backlog.close();
  t.deepEqual([written, reports, dropped], [[1, 2, 3], ['full', undefined], ['bad statement']]);
});
