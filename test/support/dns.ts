import dns2 from 'dns2';
import { whenDone } from './cleanup.js';

const { Packet } = dns2;
const [SERVFAIL, NXDOMAIN] = [2, 3];

/** A DNS server on loopback that knows these TXT records. A name set to null makes it fail. */
export async function startDns(records: Record<string, string | null>) {
  const asked: string[] = [];
  const server = dns2.createUDPServer((request, send) => {
    const response = Packet.createResponseFromRequest(request);
    const { name, type } = request.questions[0];
    const record = records[name];
    asked.push(name);
    if (typeof record !== 'string') response.header.rcode = record === null ? SERVFAIL : NXDOMAIN;
    else if (type === Packet.TYPE.TXT)
      response.answers.push({ name, type, class: Packet.CLASS.IN, ttl: 1, data: record.match(/.{1,200}/g) });
    send(response);
  });
  await server.listen(0, '127.0.0.1');
  whenDone(() => void server.close());
  return { address: `127.0.0.1:${server.address().port}`, records, asked };
}
