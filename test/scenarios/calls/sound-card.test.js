import { rmSync } from 'node:fs';
import { ASTERISK, scenario, talk } from '../../lab/office.js';
import { Pulse } from '../../lab/pulse.js';
import { TONES } from '../../lab/sound.js';

async function callWithCard(office, audio, env = {}) {
  const operator = new Pulse(office, TONES.at(-1));
  await operator.start();
  await office.open({ audio: { route: 'local', ...audio } }, { ...operator.env, ...env });
  await office.screen.lacks('No audio');
  const jo = await office.answered();
  await talk(jo, operator);
  return { jo, operator };
}

scenario(
  'the local route through PulseAudio, which dies and comes back',
  ASTERISK,
  null,
  async (office) => {
    const { jo, operator } = await callWithCard(office, {});
    await office.screen.shows(/^.*PulseAudio/);
    await operator.server.kill();
    await Promise.all([office.onHold(jo), office.screen.shows('the sound card does not work')]);
    rmSync(operator.socket);
    await operator.start();
    await talk(jo, operator);
  },
  { needs: [Pulse] },
);

scenario(
  'the local route through ALSA',
  ASTERISK,
  null,
  (office) => callWithCard(office, { system: 'alsa', input: 'pulse', output: 'pulse' }),
  { needs: [Pulse] },
);

scenario(
  'the local route through SoX',
  ASTERISK,
  null,
  (office) => callWithCard(office, { system: 'sox' }, { AUDIODRIVER: 'pulseaudio' }),
  { needs: [Pulse] },
);

scenario(
  'with no sound system the console says so, and still takes calls',
  ASTERISK,
  null,
  async (office) => {
    await office.open({ audio: { route: 'local' } }, { PATH: '/nonexistent' });
    await office.screen.shows(/No audio: the sound card does not work/);
    await office.answered();
  },
);
