// Makes a large mail. Run with a port, it sends one after another until its parent lets go.
import { randomBytes } from 'node:crypto';
import { dial, headersOf, senderOf, wire } from './load.js';

const MOST_MAILS = 30;

/** Random, so that the file is new to the store and nothing compresses. */
export function largeMail(mebibytes) {
  const file = randomBytes(Math.floor(((mebibytes * 1024 * 1024) / 78) * 57));
  const from = senderOf(0);
  const parts = [
    'Content-Type: multipart/mixed; boundary=b\r\n\r\n--b\r\n\r\nThe dump is attached.',
    '--b\r\nContent-Type: application/octet-stream; name=core\r\nContent-Transfer-Encoding: base64\r\n',
    file.toString('base64').replace(/.{76}/g, '$&\r\n'),
    '--b--\r\n',
  ];
  return wire(from, headersOf({ from, subject: 'A crash' }) + parts.join('\r\n'));
}

if (process.send) {
  const client = await dial(Number(process.argv[2]));
  const mail = largeMail(40);
  process.send('ready');
  for (let count = 0; count < MOST_MAILS && process.connected; count++) {
    // A few other bytes make it another mail with another file.
    mail.data.write(randomBytes(9).toString('base64'), mail.data.indexOf('base64\r\n\r\n') + 10);
    await client.send(mail);
  }
  await client.close();
}
