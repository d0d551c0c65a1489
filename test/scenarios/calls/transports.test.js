import { startDns } from '../../lab/dns.js';
import { freePort } from '../../lab/machine.js';
import { ASTERISK, BOTH, WITH_AUDIO, scenario, talk } from '../../lab/office.js';
import { until } from '../../lab/until.js';

/** Returns the screen as it was during the call, once it showed `mark`. */
async function takeAndTransfer(office, user = '100', mark = 'TALKING') {
  const jo = await office.answered('jo', user);
  await talk(jo, office.operator);
  await office.screen.shows(mark);
  const { text } = office.screen;
  office.screen.press('ada', 'F5');
  await talk(jo, await (await office.ada.nextCall()).answer());
  await office.isClear();
  return text;
}

scenario('a call over TCP', BOTH, null, async (office) => {
  await office.open({ ...WITH_AUDIO, account: { server: `sip:127.0.0.1:${office.pbx.port};transport=tcp` } });
  await takeAndTransfer(office);
});

scenario('TLS with SRTP shows a lock', ASTERISK, null, async (office, t) => {
  await office.open({
    ...WITH_AUDIO,
    account: {
      server: `sips:localhost:${office.pbx.tlsPort}`,
      user: '101',
      ca_file: office.pbx.ca,
      srtp: 'required',
    },
  });
  t.notRegex(await takeAndTransfer(office, '101', /Jo Keller.*🔒 +0:0/), /unprotected/);
});

scenario(
  'SRTP over plain SIP is found out by itself, and marked as weak',
  ASTERISK,
  { ...WITH_AUDIO, account: { user: '101' } },
  async (office) => {
    await takeAndTransfer(office, '101', 'keys unprotected');
  },
);

scenario(
  'where SRTP is required, a plain call is refused and the operator told',
  ASTERISK,
  { account: { srtp: 'required' } },
  async (office) => {
    await (await office.trunk.call('100')).is('ended');
    await office.screen.shows('it is not encrypted');
  },
);

scenario('WSS carries the signalling, with plain RTP', ASTERISK, null, async (office, t) => {
  await office.open({
    ...WITH_AUDIO,
    account: { server: `wss://localhost:${office.pbx.wssPort}/ws`, ca_file: office.pbx.ca },
  });
  t.notRegex(await takeAndTransfer(office), /🔒/);
});

scenario('an untrusted or misnamed certificate is refused, with the fix', ASTERISK, null, async (office) => {
  const { tlsPort, wssPort, ca } = office.pbx;
  for (const [account, words] of [
    [{ server: `sips:localhost:${tlsPort}` }, /not trusted[^]*ca_file/],
    [{ server: `wss://localhost:${wssPort}/ws` }, /not trusted/],
    [{ server: `sips:127.0.0.1:${tlsPort}`, ca_file: ca }, /for another name/],
  ]) {
    await office.install({ account }).open([], { cols: 200 }).shows(words);
  }
});

scenario(
  'G.722 through the PBX, with loss and jitter from RTCP',
  ASTERISK,
  { ...WITH_AUDIO, account: { user: '102' } },
  async (office) => {
    await talk(await office.answered('jo', '102'), office.operator);
    office.screen.press('F12');
    await office.screen.shows(/G722, loss \d+%, jitter \d+ ms; they report loss \d+%/);
  },
);

scenario('a warning comes when a caller sends no audio, and goes with it', BOTH, {}, async (office) => {
  const jo = await office.answered();
  jo.voice.silent = true;
  await office.screen.shows('NO AUDIO from them');
  jo.voice.silent = false;
  await office.screen.lacks('NO AUDIO');
});

scenario('DNS SRV fails over to the second server', BOTH, null, async (office) => {
  const dns = await startDns([await freePort(), office.pbx.port]);
  office.cleanups.push(dns.close);
  await office.open({
    ...WITH_AUDIO,
    account: { server: 'sip:office.test', domain: '127.0.0.1', dns_servers: [dns.address] },
  });
  await takeAndTransfer(office);
});

scenario('an outbound proxy takes everything', BOTH, null, async (office) => {
  await office.open({
    ...WITH_AUDIO,
    account: { server: 'sip:127.0.0.1', outbound_proxy: `sip:127.0.0.1:${office.pbx.port}` },
  });
  await takeAndTransfer(office);
});

scenario(
  'the registration is renewed',
  BOTH,
  { account: { register_seconds: 5, keepalive_seconds: 600 }, log: { level: 'debug' } },
  async (office) => {
    await until(() => office.app.log.match(/SIP in: SIP\/2.0 200 OK.*CSeq: \d+ REGISTER/g)?.length >= 3);
    await office.ring();
  },
);
