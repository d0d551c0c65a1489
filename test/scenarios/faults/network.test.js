import { ASTERISK, WITH_AUDIO, scenario, talk } from '../../lab/office.js';
import { Relay } from '../../lab/relay.js';
import { until } from '../../lab/until.js';

async function throughRelay(office, faults, settings = {}) {
  const relay = await Relay.start(office.pbx.port, faults);
  office.cleanups.push(() => relay.close());
  await office.open({ ...settings, account: { server: `sip:127.0.0.1:${relay.port}` } });
  return relay;
}

scenario(
  'calls are held, transferred and recalled at 10% loss, with duplicates and reordering',
  ASTERISK,
  null,
  async (office, t) => {
    const relay = await throughRelay(office, { loss: 0.1, duplicates: 0.1, reordering: 0.1 }, WITH_AUDIO);
    const { screen, operator } = office;
    office.ben.mode = 486;
    office.ada.mode = 'answer';
    for (let round = 0; round < 4; round++) {
      const jo = await office.answered();
      screen.press('ben', 'F5');
      await screen.shows(/RECALL[^]*busy/);
      screen.press('F2');
      await talk(jo, operator);
      screen.press('ada', 'F5');
      // Asterisk takes a duplicate INVITE that comes after the answer for a new call, so Ada may have two.
      const ada = await until(() => [...office.ada.calls].find((call) => call.hearing.includes(jo.tone)));
      await Promise.all([talk(jo, ada), office.isClear()]);
      jo.hangUp();
      await until(() => office.ada.calls.size === 0);
    }
    t.is(office.app.log.match(/Call \d+ ringing/g).length, 4);
    for (const count of Object.values(relay.counts)) t.true(count > 5);
  },
);

scenario(
  'on a silent link lamps turn unknown within 30 s, and all is back within 15 s',
  ASTERISK,
  null,
  async (office, t) => {
    const relay = await throughRelay(office);
    const jo = await office.answered();
    relay.loss = 1;
    await office.screen.shows(/OFFLINE[^]*Ada Brandt +unknown/, 30_000);
    await office.ada.call('600');
    relay.loss = 0;
    await office.screen.shows(/online[^]*Ada Brandt +busy/, 15_000);
    office.screen.press('ben', 'F5');
    await talk(jo, await (await office.ben.nextCall()).answer());
    t.true(
      relay.seen.some((text) => text.startsWith('REGISTER') && !text.includes('Contact:')),
      'keep-alives were sent',
    );
  },
);
