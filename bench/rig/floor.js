// The least that a gateway could do: smtp-server, one prepared INSERT of the raw bytes, then 250.
// Without a database URL it stores nothing, and serves as a relay.
import pg from 'pg';
import { SMTPServer } from 'smtp-server';

const [url, table] = process.argv.slice(2);
const pool = url && new pg.Pool({ connectionString: url, max: 16 });
await pool?.query(`create table ${table} (id bigserial primary key, raw bytea not null)`);

const server = new SMTPServer({
  disabledCommands: ['AUTH', 'STARTTLS'],
  disableReverseLookup: true,
  onData(stream, _session, done) {
    const chunks = [];
    stream.on('data', (chunk) => chunks.push(chunk));
    stream.on('end', () => {
      if (!pool) return done();
      const insert = {
        name: 'insert',
        text: `insert into ${table} (raw) values ($1)`,
        values: [Buffer.concat(chunks)],
      };
      pool.query(insert).then(() => done(), done);
    });
  },
});
server.on('error', (error) => console.error(error.message));
server.listen(0, '127.0.0.1', () => console.log(`SMTP 127.0.0.1:${server.server.address().port}`));
