import { once } from 'node:events';
import { type AddressInfo, createServer, type Socket } from 'node:net';
import { createInterface } from 'node:readline';
import { whenDone } from './cleanup.js';

export interface Turn {
  /** `greeting`, a command's verb, or `.` for the end of a mail. */
  verb: string;
  line: string;
  /** Connections that are open now, and the mails that this one has had accepted. */
  open: number;
  sent: number;
  to: string;
}

type Script = (turn: Turn) => string | undefined | Promise<string | undefined>;

/** An SMTP relay that says what its script gives, and otherwise agrees. The script can be changed while it runs. */
export async function scriptedRelay(script: Script = () => undefined, features = ['PIPELINING']) {
  const relay = { script, heard: [] as string[], accepted: [] as { to: string; raw: string }[] };
  const sockets = new Set<Socket>();
  const usual = {
    greeting: '220 relay',
    EHLO: ['relay', ...features]
      .map((each, at) => `250${at < features.length ? '-' : ' '}${each}`)
      .join('\r\n'),
    AUTH: '235 welcome',
    QUIT: '221 bye',
  };

  async function converse(socket: Socket) {
    const lines = createInterface({ input: socket, crlfDelay: Infinity })[Symbol.asyncIterator]();
    let [to, sent] = ['', 0];
    let content: string[] | null = null;
    async function answer(verb: string, line: string, otherwise = usual[verb] ?? '250 ok') {
      const reply = (await relay.script({ verb, line, open: sockets.size, sent, to })) ?? otherwise;
      socket.write(`${reply}\r\n`);
      if (/^[24]21/.test(reply)) hangUp(socket);
      return reply;
    }
    await answer('greeting', '');
    for await (const line of lines) {
      if (!sockets.has(socket)) return;
      if (content && line !== '.') content.push(line);
      else if (content) {
        const raw = content.join('\r\n');
        content = null;
        if ((await answer('.', raw)).startsWith('2')) sent += Math.sign(relay.accepted.push({ to, raw }));
        to = '';
      } else {
        relay.heard.push(line);
        const verb = line.split(' ')[0];
        const reply = await answer(
          verb,
          line,
          verb === 'DATA' ? (to ? '354 go on' : '554 no recipient') : undefined,
        );
        if (verb === 'RCPT' && reply.startsWith('2')) to = /<(.*)>/.exec(line)![1];
        if (reply.startsWith('354')) content = [];
      }
    }
  }

  function hangUp(socket: Socket) {
    sockets.delete(socket);
    socket.end();
  }

  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on('error', () => undefined).on('close', () => sockets.delete(socket)));
    converse(socket).catch(() => socket.destroy());
  });
  await once(server.listen(0, '127.0.0.1'), 'listening');
  whenDone(() => {
    server.close();
    sockets.forEach((socket) => socket.destroy());
  });
  const { port } = server.address() as AddressInfo;
  return Object.assign(relay, { port, settings: `[outgoing]\nrelay = "smtp://127.0.0.1:${port}"\n` });
}

/** Takes only XOAUTH2 with one of these tokens, and refuses as Gmail does: first with a challenge. */
export function wantingToken(tokens: Set<string>, user: string): Script {
  return ({ verb, line }) => {
    if (line === '' && verb === '') return '535 5.7.8 Username and Password not accepted';
    if (verb !== 'AUTH') return undefined;
    const proof = Buffer.from(line.replace('AUTH XOAUTH2 ', ''), 'base64').toString();
    return [...tokens].some((token) => proof === `user=${user}\x01auth=Bearer ${token}\x01\x01`)
      ? undefined
      : '334 e30=';
  };
}

export const never = () => new Promise<undefined>(() => undefined);

/** Queues mails to person1@example.net and so on, as a release without claims left them. */
export async function queueMails(postern, count: number) {
  await postern.json('outbox', 'list');
  const content = { template: 'refusal', subject: 'Hello', variables: { refusals: [] } };
  await postern.sql(
    `insert into outbox (kind, recipient, content)
     select 'answer', 'person' || n || '@example.net', $2 from generate_series(1, $1) as n`,
    [count, content],
  );
}

/** How many outbox rows there are of each state and number of attempts, such as `{ 'sent 1': 60 }`. */
export const tally = (postern) => async () =>
  Object.fromEntries(
    (await postern.sql(`select state || ' ' || attempts as kind, count(*)::int from outbox group by 1`)).map(
      Object.values,
    ),
  );
