import { join } from 'node:path';
import { setTimeout as pause } from 'node:timers/promises';
import { temporaryFolder } from '../../test/lab/machine.js';
import { Stopwatch, row, spread, usageOf } from './measure.js';
import { FIRST_LAMP, SIZE } from './world.js';

const SETTLE_SECONDS = 30;
/** Long enough that it is no matter of luck whether the one full collection after a start falls inside. */
const SECONDS = 300;
const CONSOLES = 10;

/** For each console: the CPU share and memory of its engine and screen together, after a while with nothing to do. */
async function whenIdle(consoles) {
  const total = (key) =>
    consoles.map(({ app, screen }) => usageOf(app.pid)[key] + usageOf(screen.pty.pid)[key]);
  await pause(SETTLE_SECONDS * 1000);
  const [before, bytes] = [total('seconds'), consoles.map(({ watch }) => watch.bytes)];
  await pause(SECONDS * 1000);
  const [after, resident, proportional] = ['seconds', 'resident', 'proportional'].map(total);
  return consoles.map(({ watch }, at) => ({
    cpu: ((after[at] - before[at]) / SECONDS) * 100,
    bytes: (watch.bytes - bytes[at]) / SECONDS,
    resident: resident[at],
    proportional: proportional[at],
  }));
}

const memory = ({ resident, proportional }) =>
  `${resident.toFixed(0)} MB resident, ${proportional.toFixed(0)} MB proportional`;
const someLamps = (count) => [{ extensions: `${FIRST_LAMP}-${FIRST_LAMP + count - 1}` }];

export async function idle(world) {
  const full = await world.open();
  const small = await world.open({ user: '102', empty: true, lamps: someLamps(50) });
  await small.app.run(`contacts import ${world.write('few.csv', world.contacts.slice(0, 1000))}`);
  for (const [{ screen }, user] of [
    [full, '100'],
    [small, '102'],
  ]) {
    const call = await world.trunk.call(user, {
      as: `<sip:${world.contacts[0].numbers[0].number}@127.0.0.1>`,
    });
    await screen.shows('RINGING');
    screen.press('F2', 'anna');
    await screen.shows('matches');
    call.hangUp();
    screen.press('Ctrl+U');
  }
  const [large, little] = await whenIdle([full, small]);
  row('Output when idle', '≤ 100 bytes/s', `${large.bytes.toFixed(1)} bytes/s`, large.bytes <= 100);
  row('CPU when idle', '≤ 1%', `${large.cpu.toFixed(2)}%`, large.cpu <= 1);
  row('Memory of engine and screen', '≤ 400 MB', memory(large), large.resident <= 400);
  row('The same with 1,000 contacts and 50 lamps', '≤ 200 MB', memory(little), little.resident <= 200);
}

export async function ten(world) {
  const shared = temporaryFolder();
  world.copyDatabase(join(shared, 'shared.db'));
  const consoles = Array.from({ length: CONSOLES }, (_, at) => {
    const app = world.install({
      user: String(160 + at),
      empty: true,
      directory: { shared },
      lamps: someLamps(200),
    });
    const screen = app.open([], SIZE);
    return { app, screen, watch: new Stopwatch(screen) };
  });
  for (const { screen } of consoles) await screen.shows('online', 60_000);
  await Promise.all(consoles.map(({ app }) => world.ready(app)));

  // Every operator takes a call and looks a name up at the same moment.
  const calls = await Promise.all(consoles.map((_, at) => world.trunk.call(String(160 + at))));
  for (const { screen } of consoles) await screen.shows('RINGING');
  for (const { screen } of consoles) screen.press('F2');
  for (const call of calls) await call.is('up');
  const typing = consoles.map(async ({ watch }, at) => {
    const times = [];
    await pause(at * 23);
    for (const key of world.contacts[at].name)
      times.push(await watch.settled(key, (lines) => lines.slice(15).join(), 200));
    watch.screen.press('Ctrl+U', 'F3');
    return times.filter(Boolean);
  });
  const typed = (await Promise.all(typing)).flat();
  const each = await whenIdle(consoles);
  const mean = (key) => each.reduce((sum, it) => sum + it[key], 0) / CONSOLES;
  const cost = `each ${memory({ resident: mean('resident'), proportional: mean('proportional') })}, ${mean('cpu').toFixed(2)}% CPU when idle`;
  row(
    '10 consoles with 200 lamps each, sharing the directory and journal',
    '',
    `${cost}; all typing in a call: ${spread(typed)}`,
  );
}
