import { once } from 'node:events';
import { connect, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { connect as connectTls } from 'node:tls';

export type Place = { host: string; port: number; localAddress?: string } | { path: string };

/** A scripted SMTP or LMTP client. Replies come as text; a closed connection gives ''. */
export function talk(socket: Socket) {
  socket.on('error', () => undefined);
  socket.setNoDelay(true);
  const input = createInterface({ input: socket, crlfDelay: Infinity });
  socket.on('close', () => input.close());
  const lines = input[Symbol.asyncIterator]();

  async function hear(): Promise<string> {
    const { value = '' } = await lines.next().catch(() => ({ value: '' }));
    return value[3] === '-' ? `${value}\n${await hear()}` : value;
  }

  function say(command: string) {
    socket.write(`${command}\r\n`);
    return hear();
  }

  /** Gives the first reply that is no success, or else the reply to the mail. */
  async function send(
    raw: string | Buffer,
    { from = 'sender@example.org', to = ['tracker@localhost'] } = {},
  ) {
    for (const command of [`MAIL FROM:<${from}>`, ...to.map((each) => `RCPT TO:<${each}>`), 'DATA']) {
      const reply = await say(command);
      if (!/^[23]/.test(reply)) return reply;
    }
    socket.write(onTheWire(raw));
    return hear();
  }

  async function startTls(ca: string) {
    await say('STARTTLS');
    input.close();
    const secure = connectTls({ socket, ca, servername: 'localhost' });
    await once(secure, 'secureConnect');
    return talk(secure);
  }

  return { socket, hear, say, send, startTls, close: () => socket.destroy() };
}

export function onTheWire(raw: string | Buffer) {
  const text = Buffer.from(raw)
    .toString('latin1')
    .replace(/\r?\n/g, '\r\n')
    .replace(/(^|\n)\./g, '$1..');
  return Buffer.from(`${text}${text.endsWith('\n') ? '' : '\r\n'}.\r\n`, 'latin1');
}

/** Connects, and says hello. */
export async function dial(place: Place, hello = 'EHLO client.example') {
  const client = talk(connect(place));
  const greeting = await client.hear();
  return { ...client, greeting, features: greeting.startsWith('220') ? await client.say(hello) : '' };
}
