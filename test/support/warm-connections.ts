import pg from 'pg';

/** The embedded Postgres stops at the end only if all its clients have such a name. */
const NAME = 'postern test';
const sharedUrl = process.env.TEST_DATABASE_URL;
/** A client keeps the type parsers that it was made with. */
const parkedByParsers = new Map<unknown, pg.Client[]>();

/** A client of the shared Postgres that is wiped and parked when its pool ends it, for the next pool to take. */
function WarmClient(options: pg.ClientConfig) {
  if (options.connectionString !== sharedUrl) return new pg.Client(options);
  const parked = parkedByParsers.get(options.types) ?? [];
  parkedByParsers.set(options.types, parked);
  const warm = parked.pop();
  const client = warm ?? new pg.Client({ ...options, application_name: NAME });
  const { connect, end } = pg.Client.prototype;

  client.connect = async (done) => {
    try {
      if (!warm) await connect.call(client);
      await client.query(`select set_config('application_name', $1, false)`, [
        options.application_name ?? NAME,
      ]);
    } catch (error) {
      return done(error);
    }
    done();
  };
  client.end = async (done) => {
    client.removeAllListeners().on('error', () => undefined);
    client.connection.parsedStatements = {};
    await client.query('discard all').then(
      () => parked.push(client),
      () => end.call(client),
    );
    done?.();
  };
  return client;
}

/**
 * Starting a Postgres backend costs more than most commands do, and a test opens a dozen. From now on the
 * pools of this process hand their connections on to each other.
 */
export function keepConnectionsWarm() {
  pg.Pool = class extends pg.Pool {
    constructor(options: pg.PoolConfig) {
      super({ ...options, Client: WarmClient });
    }
  };
}
