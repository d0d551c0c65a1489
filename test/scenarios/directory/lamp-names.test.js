import { join } from 'node:path';
import test from 'ava';
import { Installation } from '../../lab/installation.js';

test('the staff list names the lamps that have no name, and lets go of them', async (t) => {
  const extensions = ['112', '201-202', { extension: '203', name: 'Post room' }];
  const app = new Installation({ site: { country: 'DE' }, lamps: [{ extensions }] });
  t.teardown(() => app.close());
  const names = ({ lamps }) => lamps.map(({ name }) => name);
  app.write(
    'staff.csv',
    'Name,Phone\nFire,112\nAda Brandt,201\nBen Okafor,202\nJo Keller,202\nSam Ito,203\n',
  );
  await app.run('engine start');
  await app.run(`contacts import ${join(app.home, 'staff.csv')}`);
  await app.reaches((state) => names(state).includes('Ada Brandt'));
  t.deepEqual(names(await app.status()), ['', 'Ada Brandt', '', 'Post room']);

  await app.run('engine stop');
  await app.run('engine start');
  await app.reaches((state) => names(state).includes('Ada Brandt'));
  await app.run('erase 201 --yes');
  await app.reaches((state) => !names(state).includes('Ada Brandt'));
});
