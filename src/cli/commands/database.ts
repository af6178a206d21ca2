import { loadConfig } from '../../config/load.js';
import { openDatabase } from '../../store/database.js';
import type { Invocation } from '../session.js';
import { print, printJson } from '../terminal.js';

/** An embedded server is left running for the URL to be of use. The next command to end stops it. */
export async function url(invocation: Invocation): Promise<void> {
  const config = loadConfig(invocation);
  const db = await openDatabase(config);
  await db.close({ leaveRunning: true });
  if (invocation.json) printJson({ url: db.url, schema: config.database.schema });
  else print(db.url);
}
