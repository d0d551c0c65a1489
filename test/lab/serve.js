// Runs the lab's Asterisk on loopback until Ctrl+C, for trying the console by hand.
import { Asterisk } from './asterisk.js';

if (!Asterisk.available) {
  console.error(`${Asterisk.title} is not installed. To get it: ${Asterisk.howToGet}`);
  process.exit(1);
}
const pbx = await Asterisk.start(15060);
console.log(`${Asterisk.title} is at sip:127.0.0.1:${pbx.port} (UDP and TCP). Ctrl+C stops it.`);
console.log(`Its manager link is at port ${pbx.amiPort}: user "console", password "lab", context "office".`);
console.log('Users 100, 199 and 201 to 203 have the password "lab". 600 is an echo; 700 parks in 701-720.');
console.log('551 and 552 call the queues "support" and "sales".');
