import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import test from 'ava';
import { Installation } from '../lab/installation.js';
import { MailServer } from '../lab/post.js';
import { MUNICH } from '../lab/stored.js';

const CONTACTS = `Name,Phone,E-mail
Jo Keller,030 123456,jo@acme.test
Kim Novak,030 123456,kim@acme.test
Lee Park,,lee@acme.test
Max Roth,"030 654321,,17",
`;

test('a name in a form means that very person, whatever number they have', async (t) => {
  const mail = await (await MailServer.prepare()).run();
  t.teardown(() => mail.stop());
  const app = new Installation({
    site: MUNICH,
    mail: mail.settings,
    actions: [{ on: 'key', name: 'Open', run: ['sh', '-c', 'echo $CORDBOARD_CALL_EMAIL > opened'] }],
  });
  t.teardown(() => app.close());
  app.write('list.csv', CONTACTS);
  await app.run(`contacts import ${join(app.home, 'list.csv')}`);
  await app.run('engine start');
  const client = await app.connect();
  await client.request('contacts', { text: 'jo' });

  for (const to of ['kim', 'jo', 'Kim Novak (+4930123456)', 'lee'])
    await client.request('message-take', { to, text: 'Please call' });
  const addresses = (await client.request('outbox-list', {}))
    .sort((a, b) => a.id - b.id)
    .map((it) => it.address);
  t.deepEqual(addresses, ['kim@acme.test', 'jo@acme.test', 'kim@acme.test', 'lee@acme.test']);

  await client.request('action-run', { action: '1', number: '+4930123456', name: 'Kim Novak' });
  t.is(readFileSync(join(app.home, 'opened'), 'utf8'), 'kim@acme.test\n');

  const refused = [
    ['message-take', { to: '030 123456', text: 'Please call' }, /no way to write/],
    ['forward-set', { always: 'lee' }, /Lee Park has no number/],
    ['forward-set', { always: 'max' }, /Tones must follow/],
  ];
  for (const [method, params, message] of refused)
    await t.throwsAsync(client.request(method, params), { message });
});
