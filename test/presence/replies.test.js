import test from 'ava';
import { Installation } from '../lab/installation.js';

test('a change of the forwarding is confirmed, with what comes before it for now', async (t) => {
  const lamps = [
    {
      extensions: [
        { extension: '201', name: 'Ada' },
        { extension: '202', name: 'Ben' },
      ],
    },
  ];
  const app = new Installation({ lamps, forwarding: { dnd: '202' } });
  t.teardown(() => app.close());
  await app.run('engine start');
  const client = await app.connect();
  const steps = [
    ['forward-set', { busy: '201' }, 'While you are on a call, new ones go to Ada.'],
    ['presence-dnd', { on: true }, 'Your status: do not disturb. New calls go to Ben.'],
    [
      'forward-set',
      { noAnswer: '201', seconds: 10 },
      'Calls not answered in 10 s go to Ada. Do not disturb still sends calls to Ben.',
    ],
    ['forward-set', { always: '201' }, 'New calls go to Ada.'],
    ['forward-set', { mobile: '202' }, 'Ben rings too. For now, calls go to Ada.'],
    ['forward-set', { mobile: '' }, 'That forwarding is off. For now, calls go to Ada.'],
    ['forward-off', {}, 'Forwarding is off. Do not disturb still sends calls to Ben.'],
  ];
  for (const [method, params, wanted] of steps) t.is((await client.request(method, params)).message, wanted);
});
