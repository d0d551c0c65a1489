import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { httpClient } from '#src/network/http.js';
import { accepts, freePort, installed, makeCertificate, startProcess, temporaryFolder } from './machine.js';
import { until } from './until.js';

/** A real CardDAV and CalDAV server on loopback, with one user, who owns `/${user}/`. */
export class Radicale {
  static title = 'Radicale';
  static available = installed('radicale');
  static howToGet = 'sudo apt-get install radicale';
  static card = (name, number) =>
    `BEGIN:VCARD\r\nVERSION:3.0\r\nUID:u${number}\r\nFN:${name}\r\nN:${name};;;;\r\nTEL;TYPE=WORK:${number}\r\nEND:VCARD\r\n`;
  user = 'ada';
  password = 'lab-geheim';
  folder = temporaryFolder();

  /** `url` ends in a slash. With `tls`, `caFile` is the certificate to trust. */
  static async start({ tls = false } = {}) {
    const dav = new Radicale();
    const file = (name) => join(dav.folder, name);
    dav.port = await freePort();
    dav.url = tls ? `https://localhost:${dav.port}/` : `http://127.0.0.1:${dav.port}/`;
    dav.caFile = tls ? makeCertificate(dav.folder) : undefined;
    writeFileSync(file('users'), `${dav.user}:${dav.password}\n`);
    const settings = [
      `[server]\nhosts = 127.0.0.1:${dav.port}`,
      tls ? `ssl = True\ncertificate = ${dav.caFile}\nkey = ${file('server.key')}` : '',
      `[auth]\ntype = htpasswd\nhtpasswd_filename = ${file('users')}\nhtpasswd_encryption = plain\ndelay = 0`,
      '[rights]\ntype = owner_only',
      `[storage]\nfilesystem_folder = ${file('data')}\n`,
    ];
    writeFileSync(file('config'), settings.join('\n'));
    await dav.run();
    return dav;
  }

  /** Also after `stop`, with the same data. */
  async run() {
    this.server = startProcess('radicale', ['--config', join(this.folder, 'config')]);
    await until(
      () => accepts(this.port),
      () => `Radicale:\n${this.server.output}`,
      30_000,
    );
  }

  stop() {
    return this.server.kill();
  }

  /** As the user, at a path below their home, such as "staff/". Throws unless it succeeds. */
  async request(method, path, body, headers = {}) {
    const ca = this.caFile && readFileSync(this.caFile, 'utf8');
    const response = await httpClient({ ...this, ca })(`${this.url}${this.user}/${path}`, {
      method,
      body,
      headers,
    });
    if (!response.ok) throw new Error(`${method} ${path}: ${response.status}\n${this.server.output}`);
    return response;
  }

  /** Makes or replaces a whole address book, from vCards. Returns its address. */
  async putBook(name, cards) {
    await this.request('PUT', `${name}/`, cards, { 'content-type': 'text/vcard; charset=utf-8' });
    return `${this.url}${this.user}/${name}/`;
  }
}
