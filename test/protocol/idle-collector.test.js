import test from 'ava';
import { collectWhenIdle, ownHeap } from '#src/protocol/idle-collector.js';
import { until } from '../lab/until.js';

const MB = 1024 * 1024;

for (const [used, free, collected] of [
  [0.2, 0.8, false],
  [0.6, 0.4, true],
  [1.5, 14, false],
  [2.5, 13, true],
])
  test(`a pause with ${used} MB used and ${free} free ${collected ? 'collects once' : 'is left alone'}`, async (t) => {
    const done = [];
    const worked = collectWhenIdle({
      young: () => (done.push('look'), { space_used_size: used * MB, space_available_size: free * MB }),
      collect: ({ type }) => done.push(type),
    });
    for (let key = 0; key < 3; key++) worked();
    t.deepEqual(done, []);
    await until(() => done.length > 0);
    t.deepEqual(done, collected ? ['look', 'minor'] : ['look']);
  });

test("this Node's young heap can be read and emptied", (t) => {
  ownHeap.collect();
  while (ownHeap.young().space_used_size < MB / 2) Array(1000).fill(0);
  ownHeap.collect({ type: 'minor' });
  t.true(ownHeap.young().space_used_size < MB / 4);
});
