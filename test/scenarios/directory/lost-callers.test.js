import { amiSettings, isLive } from '../../lab/manager.js';
import { ASTERISK, scenario, talk } from '../../lab/office.js';
import { until } from '../../lab/until.js';

async function toCallBack(app) {
  const { callBacks } = JSON.parse((await app.run('call-backs --json')).stdout);
  return callBacks.map(({ name, reason }) => `${name} ${reason}`);
}

async function park(office, who) {
  const call = await office.answered(who);
  office.screen.press('F7');
  await office.app.reaches(({ parked }) => parked.length === 1);
  return call;
}

scenario(
  'with the manager link, who hangs up while parked is called back, and who was fetched is not',
  ASTERISK,
  null,
  async (office, t) => {
    await office.open({ ami: amiSettings(office.pbx), park: { recall_seconds: 4 } });
    const { app, screen } = office;
    await app.reaches(isLive);
    const gone = async (id) => {
      await until(() => app.log.includes(`Call ${id} ended`));
      await app.reaches(({ parked, calls }) => parked.length + calls.length === 0);
    };

    // Before the PBX has confirmed the park.
    (await park(office, 'jo')).hangUp();
    await gone(1);

    const lee = await park(office, 'Lee');
    await talk(lee, await office.ben.call('701'));
    lee.hangUp();
    await gone(2);

    const sam = await park(office, 'sam');
    await screen.shows('RECALL');
    sam.hangUp();
    await gone(4);

    t.deepEqual(await toCallBack(app), ['Jo Keller gave-up', 'Sam Ito gave-up']);
  },
);
