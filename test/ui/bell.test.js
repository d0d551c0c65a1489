import test from 'ava';
import { keepRinging } from '#src/ui/bell.js';
import { FakeClock } from '../lab/fake-clock.js';

const ringing = { id: '1', state: 'ringing' };
const talking = { id: '2', state: 'talking', live: true };

function bells() {
  const [clock, over] = [new FakeClock(), new AbortController()];
  let rung = 0;
  const follow = keepRinging(() => rung++, clock.after, over.signal);
  const inTenSeconds = async (state) => {
    rung = 0;
    for (let second = 0; second < 10; second++) {
      if (state) follow(state);
      await clock.advance(1000);
    }
    return rung;
  };
  return { over, inTenSeconds };
}

test('the bell repeats while a call rings, but never into a conversation or for a stale screen', async (t) => {
  const { inTenSeconds } = bells();
  for (const quiet of [
    { calls: [] },
    { calls: [ringing, talking] },
    { calls: [ringing], inConference: true },
    { calls: [ringing], linkLost: { detail: '' } },
  ]) {
    t.is(await inTenSeconds({ calls: [ringing] }), 3);
    t.is(await inTenSeconds(quiet), 0);
  }
});

test('a closed screen rings no more', async (t) => {
  const { over, inTenSeconds } = bells();
  await inTenSeconds({ calls: [ringing] });
  over.abort();
  t.is(await inTenSeconds(), 0);
  t.is(await inTenSeconds({ calls: [ringing] }), 0);
});
